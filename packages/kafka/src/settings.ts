import { booleanOption, choiceOption, type OptionDeclarations, textOption } from '@rowtail/core'
import { countOption } from '@rowtail/core/internal'
import { type Compression, COMPRESSIONS } from './wire/deflate.js'

/** Java client properties, by their usual names. */
export type Properties = Readonly<Record<string, string>>

/** What the properties say about reading, writing and connections in general. */
export interface Settings {
  readonly clientId: string
  readonly groupId: string | undefined
  readonly isolationLevel: 'read_uncommitted' | 'read_committed'
  readonly autoOffsetReset: 'earliest' | 'latest' | 'none' | undefined
  readonly connectTimeout: number
  readonly requestTimeout: number
  /** How long a call, or a bounded read, keeps trying. */
  readonly patience: number
  readonly fetchWait: number
  readonly fetchBytes: number
  readonly partitionFetchBytes: number
  readonly checkCrcs: boolean
  readonly sessionTimeout: number
  readonly acks: 'all' | '-1' | '0' | '1'
  readonly idempotent: boolean
  readonly compression: Compression
  readonly largestRecord: number
  readonly deliveryTimeout: number
  readonly transactionTimeout: number
}

export const settingDeclarations: OptionDeclarations<Partial<Settings>> = {
  clientId: textOption('client.id', 'rowtail'),
  groupId: textOption('group.id'),
  isolationLevel: choiceOption(
    'isolation.level',
    ['read_uncommitted', 'read_committed'],
    'read_uncommitted',
  ),
  autoOffsetReset: choiceOption('auto.offset.reset', ['earliest', 'latest', 'none']),
  connectTimeout: countOption('socket.connection.setup.timeout.ms', 5000),
  requestTimeout: countOption('request.timeout.ms', 30_000),
  patience: countOption('default.api.timeout.ms', 60_000),
  fetchWait: countOption('fetch.max.wait.ms', 1000, 0),
  fetchBytes: countOption('fetch.max.bytes', 1024 * 1024),
  partitionFetchBytes: countOption('max.partition.fetch.bytes', 1024 * 1024),
  checkCrcs: booleanOption('check.crcs', true),
  sessionTimeout: countOption('session.timeout.ms', 15_000),
  acks: choiceOption('acks', ['all', '-1', '0', '1'], 'all'),
  idempotent: booleanOption('enable.idempotence', true),
  compression: choiceOption('compression.type', COMPRESSIONS, 'none'),
  largestRecord: countOption('max.request.size', 1024 * 1024),
  deliveryTimeout: countOption('delivery.timeout.ms', 120_000),
  transactionTimeout: countOption('transaction.timeout.ms', 60_000),
}
