import { RowtailError } from '@rowtail/core'
import { type ErrorName, isCode, nameOfCode, type Reaction, reactionTo } from './error-codes.js'
import { type Api, describeErrorCode } from './kafkajs.js'

const HINTS: { readonly [Name in ErrorName]?: string } = {
  MESSAGE_TOO_LARGE: "Raise the topic's max.message.bytes.",
  INVALID_SESSION_TIMEOUT:
    "Set session.timeout.ms within the broker's group.min.session.timeout.ms and its maximum.",
  INVALID_TRANSACTION_TIMEOUT:
    "Set transaction.timeout.ms below the broker's transaction.max.timeout.ms.",
}

/** An error code from a broker. */
export class BrokerError extends RowtailError {
  readonly brokerCode: number
  readonly reaction: Reaction

  /** `doing` completes the sentence "could not ...". */
  constructor(brokerCode: number, api: Api, doing: string) {
    const name = nameOfCode(brokerCode)
    const denied = name?.endsWith('AUTHORIZATION_FAILED')
    super(
      denied ? 'NOT_AUTHORIZED' : 'BROKER_ERROR',
      `could not ${doing}: ${describeErrorCode(brokerCode) ?? name ?? `error code ${brokerCode}`}`,
      { hint: denied ? 'This user needs an ACL for it.' : name && HINTS[name] },
    )
    this.brokerCode = brokerCode
    this.reaction = reactionTo(brokerCode, api)
  }
}

export function check(brokerCode: number, api: Api, doing: string): void {
  if (brokerCode !== 0) throw new BrokerError(brokerCode, api, doing)
}

/** Whether a broker answered with one of the named codes. */
export function isAnswer(error: unknown, ...names: ErrorName[]): error is BrokerError {
  return error instanceof BrokerError && isCode(error.brokerCode, ...names)
}

export function isUnknownTopic(error: unknown): error is RowtailError {
  return error instanceof RowtailError && error.code === 'UNKNOWN_TOPIC'
}

/** Whether trying again may help. */
export function isPassing(error: unknown): error is RowtailError {
  if (error instanceof BrokerError)
    return error.reaction === 'retry' || error.reaction === 'refresh'
  return error instanceof RowtailError && error.code === 'CONNECTION_FAILED'
}

/** A failure that may pass, though no broker has named it. */
export function passing(reason: string): RowtailError {
  return new RowtailError('CONNECTION_FAILED', reason)
}

/** Whether the way on is to join the group again, with new producers. */
export function isOusted(error: unknown): error is BrokerError {
  return error instanceof BrokerError && error.reaction === 'reset'
}
