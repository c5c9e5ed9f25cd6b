import type { Bytes } from '../bytes/bytes.js'
import { RowtailError } from '../errors.js'
import { checkRow } from '../values/check-input.js'
import { showValue } from '../values/value-error.js'
import type { Change, Row, RowInput } from '../values/value.js'
import type { CodecContext } from './assemble-codec.js'
import type { MessageCodec, MessageEvent } from './codec.js'
import { booleanOption, type OptionDeclarations } from './options.js'

/** One change in a database, with what a CDC producer says about it. */
export interface Envelope<R = Row> {
  /** An update has both images, a delete has `before`, and an insert has `after`. */
  readonly before?: RowInput<R> | null | undefined
  readonly after?: RowInput<R> | null | undefined
  /** Whether an insert comes from the initial snapshot. */
  readonly snapshot?: boolean | undefined
  readonly database?: string | undefined
  readonly schema?: string | undefined
  readonly table?: string | undefined
  readonly primaryKey?: readonly string[] | undefined
  /** When the change happened, in epoch milliseconds. Default: 0. */
  readonly timestamp?: number | undefined
}

/** A codec for a change-data-capture format. */
export interface ChangelogCodec<R = Row> extends MessageCodec<R> {
  /** The message that the producer itself writes, with a real update. `encode` writes Flink's. */
  encodeEnvelope(this: void, envelope: Envelope<R>): Bytes
}

/** The option that all CDC formats add to Flink's. */
export interface ChangelogOptions {
  /**
   * Accept a change without its old row: an update is then a lone `+U`, and a delete is a `-D` of
   * NULLs. Default: false with declared columns, true without.
   */
  readonly acceptMissingBefore?: boolean
}

export const changelogOptions: OptionDeclarations<ChangelogOptions> = {
  acceptMissingBefore: booleanOption('accept-missing-before'),
}

export type Operation = 'insert' | 'update' | 'delete'

/** Checks the argument of `encodeEnvelope`, and gives its operation. */
export function operationOf(envelope: Envelope): Operation {
  const { before, after } = checkRow(envelope) as Envelope
  if (before || after) return !before ? 'insert' : after ? 'update' : 'delete'
  throw new RowtailError('INVALID_VALUE', "an envelope needs 'before', 'after' or both")
}

type Image = Row | null | undefined

/**
 * Makes the changes of an operation from its images. `fix` says how to get the producer to send old rows.
 * Where `beforeIsOptional`, it sends none by default, so a missing one is accepted and is no notice.
 */
export function imageChanges(
  { format, columns, notices }: CodecContext,
  options: ChangelogOptions,
  fix: string,
  beforeIsOptional = false,
): (operation: Operation, before: Image, after: Image) => Change[] {
  const { acceptMissingBefore = beforeIsOptional || columns === undefined } = options
  const notify = beforeIsOptional ? undefined : notices?.about()
  const option = `${format}.accept-missing-before`
  return (operation, before, after) => {
    if (operation !== 'delete' && !after) {
      throw new RowtailError('MISSING_FIELD', `the ${operation} has no new row`)
    }
    if (operation === 'insert') return [{ kind: '+I', row: after! }]
    if (before) {
      if (operation === 'delete') return [{ kind: '-D', row: before }]
      return [
        { kind: '-U', row: before },
        { kind: '+U', row: after! },
      ]
    }
    const reason = `the ${operation} has no old row`
    if (!acceptMissingBefore) {
      throw new RowtailError('MISSING_FIELD', reason, {
        option,
        hint: `${fix}, or set '${option}' to 'true'.`,
      })
    }
    notify?.('MISSING_BEFORE', reason, 'fails on it')
    if (operation === 'update') return [{ kind: '+U', row: after! }]
    return [{ kind: '-D', row: Object.fromEntries(columns?.map(({ name }) => [name, null]) ?? []) }]
  }
}

/** Raises the notice for an event that Flink's decoder does not know. */
export function noteEvent({ notices }: CodecContext, event: MessageEvent): MessageEvent {
  notices?.about()('NO_ROW', `this ${event.type} event holds no row`, 'fails on it')
  return event
}

export function unknownOperation(format: string, key: string, found: unknown): RowtailError {
  if (found != null) {
    return new RowtailError(
      'INVALID_VALUE',
      `'${key}' is ${showValue(found)}, which ${format} does not know`,
    )
  }
  return new RowtailError('MISSING_FIELD', `the message has no '${key}', so it is not ${format}`, {
    hint: 'Check the format.',
  })
}
