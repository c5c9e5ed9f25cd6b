import { check, isAnswer } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import { withCoordinator } from '../connection/coordinator.js'
import { isCode } from '../connection/error-codes.js'
import type { Api } from '../connection/kafkajs.js'
import type { Link } from '../connection/link.js'
import { commitMarked } from '../group/commits.js'
import { byTopic, nameOf, type TopicPartition } from '../partitions.js'
import type { GroupOffset } from './options.js'

/** What a broker knows a producer by. */
export interface Identity {
  readonly producerId: string
  readonly producerEpoch: number
}

type Errors = readonly { readonly errorCode: number }[]

/** Gets a producer id. For a transactional id, it also ends what an earlier producer left open. */
export function initProducer(
  client: Client,
  transactionalId: string | undefined,
): Promise<Identity> {
  async function init(link: Link): Promise<Identity> {
    const { errorCode, producerId, producerEpoch } = await link.call<
      Identity & { errorCode: number }
    >('InitProducerId', {
      transactionalId: transactionalId ?? null,
      transactionTimeout: client.config.settings.transactionTimeout,
    })
    check(errorCode, 'InitProducerId', 'start a producer')
    return { producerId, producerEpoch }
  }
  return client.retry(
    () =>
      transactionalId === undefined
        ? client.anyNode().then(init)
        : withCoordinator(client, 'transaction', transactionalId, init),
    client.config.settings.deliveryTimeout,
  )
}

/** The transactions of one producer, one after another. */
export class Transaction {
  identity: Identity
  private readonly client: Client
  private readonly transactionalId: string
  private readonly members = new Set<string>()
  private open = false
  private consumes = false

  constructor(client: Client, transactionalId: string, identity: Identity) {
    this.client = client
    this.transactionalId = transactionalId
    this.identity = identity
  }

  async include(partitions: readonly TopicPartition[]): Promise<void> {
    const fresh = partitions.filter((partition) => !this.members.has(nameOf(partition)))
    if (fresh.length === 0) return
    const add = (): Promise<void> =>
      this.ask<{ errors: { partitionErrors: Errors }[] }>(
        'AddPartitionsToTxn',
        { topics: byTopic(fresh, ({ partition }) => partition) },
        ({ errors }) =>
          errors
            .flatMap(({ partitionErrors }) => partitionErrors)
            .filter(({ errorCode }) => !isCode(errorCode, 'OPERATION_NOT_ATTEMPTED')),
      )
    try {
      await add()
    } catch (error) {
      // The id has expired while idle. One that carries offsets may have a new owner, so its group decides.
      if (this.open || this.consumes || !isAnswer(error, 'INVALID_PRODUCER_ID_MAPPING')) throw error
      this.identity = await initProducer(this.client, this.transactionalId)
      await add()
    }
    this.open = true
    for (const partition of fresh) this.members.add(nameOf(partition))
  }

  async includeOffsets(groupId: string, offsets: readonly GroupOffset[]): Promise<void> {
    this.consumes = true
    await this.ask<Errors[0]>('AddOffsetsToTxn', { groupId }, (response) => [response])
    this.open = true
    await this.retry(() =>
      commitMarked(this.client, offsets, (topics) =>
        withCoordinator(this.client, 'group', groupId, (link) =>
          this.call<{ topics: { partitions: Errors }[] }>(
            link,
            'TxnOffsetCommit',
            { groupId, topics },
            (response) => response.topics.flatMap(({ partitions }) => partitions),
          ),
        ),
      ),
    )
  }

  async end(commit: boolean): Promise<void> {
    if (this.open)
      await this.ask<Errors[0]>('EndTxn', { transactionResult: commit }, (response) => [response])
    this.open = false
    this.members.clear()
  }

  private ask<T>(api: Api, args: object, errorsOf: (response: T) => Errors): Promise<void> {
    return this.retry(() =>
      withCoordinator(this.client, 'transaction', this.transactionalId, (link) =>
        this.call(link, api, args, errorsOf),
      ),
    )
  }

  private retry(action: () => Promise<void>): Promise<void> {
    return this.client.retry(action, this.client.config.settings.deliveryTimeout)
  }

  private async call<T>(
    link: Link,
    api: Api,
    args: object,
    errorsOf: (response: T) => Errors,
  ): Promise<void> {
    const { identity, transactionalId } = this
    for (const { errorCode } of errorsOf(
      await link.call<T>(api, { ...identity, transactionalId, ...args }),
    ))
      check(errorCode, api, `go on with the transaction ${transactionalId}`)
  }
}
