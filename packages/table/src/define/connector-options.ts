import {
  booleanOption,
  choiceOption,
  type OptionDeclaration,
  type OptionDeclarations,
  textOption,
} from '@rowtail/core'
import { countOption, durationOption, keysOf } from '@rowtail/core/internal'

export const CONNECTORS = ['kafka', 'upsert-kafka', 'kafka-inlong', 'upsert-kafka-inlong'] as const
export type Connector = (typeof CONNECTORS)[number]

const GUARANTEES = ['at-least-once', 'exactly-once', 'none'] as const
type Guarantee = (typeof GUARANTEES)[number]
type Mode = 'latest-offset' | 'group-offsets' | 'timestamp' | 'specific-offsets'

/** The `WITH` options of all four connectors, other than those of formats and `properties.*`. */
export interface ConnectorOptions {
  readonly connector: Connector
  readonly topic?: readonly string[]
  readonly topicPattern?: string
  readonly format?: string
  readonly valueFormat?: string
  readonly keyFormat?: string
  readonly keyFields?: readonly string[]
  readonly keyFieldsPrefix?: string
  readonly valueFieldsInclude: 'ALL' | 'EXCEPT_KEY'
  readonly startupMode?: Mode | 'earliest-offset'
  readonly startupTimestamp?: number
  readonly startupOffsets?: ReadonlyMap<number, bigint>
  readonly boundedMode: Mode | 'unbounded'
  readonly boundedTimestamp?: number
  readonly boundedOffsets?: ReadonlyMap<number, bigint>
  readonly discoveryInterval: number
  readonly scanParallelism?: number
  readonly idleTimeout?: number
  readonly partitioner: string
  readonly deliveryGuarantee: Guarantee
  readonly semantic?: Guarantee
  readonly transactionalIdPrefix?: string
  readonly transactionNaming?: 'INCREMENTING' | 'POOLING'
  readonly sinkParallelism: number
  readonly bufferRows: number
  readonly bufferInterval: number
  readonly multipleFormat?: 'canal-json' | 'debezium-json'
  readonly partitionPattern?: string
  readonly metricLabels?: Readonly<Record<string, string>>
  readonly dirtyIgnore: boolean
  readonly ignoreChangelog: boolean
  readonly partitionMap?: Readonly<Record<string, string>>
}

function parsed<T>(
  key: string,
  takes: string,
  parse: (text: string) => T | undefined,
): OptionDeclaration<T | undefined> {
  return { key, default: undefined, takes, parse: (given) => parse(String(given)) }
}

const listOption = (key: string): OptionDeclaration<string[] | undefined> =>
  parsed(key, "names with ';' between them", (text) =>
    text
      .split(';')
      .map((name) => name.trim())
      .filter(Boolean),
  )

function offsetsOption(key: string): OptionDeclaration<Map<number, bigint> | undefined> {
  return parsed(key, "offsets such as 'partition:0,offset:42;partition:1,offset:300'", (text) => {
    const pairs = text
      .replace(/\s/g, '')
      .split(';')
      .filter(Boolean)
      .map((pair) => /^partition:(\d{1,9}),offset:(\d{1,19}|-[123])$/i.exec(pair))
    return pairs.length === 0 || pairs.includes(null)
      ? undefined
      : new Map(pairs.map((pair) => [Number(pair![1]), BigInt(pair![2]!)]))
  })
}

function pairsOption(
  key: string,
  between: string,
  within: string,
): OptionDeclaration<Record<string, string> | undefined> {
  return parsed(key, `pairs such as 'a${within}1${between}b${within}2'`, (text) => {
    const pairs = text.split(between).map((pair) => pair.split(within))
    if (pairs.some((pair) => pair.length < 2 || pair[0]!.trim() === '')) return undefined
    return Object.fromEntries(
      pairs.map(([name, ...rest]) => [name!.trim(), rest.join(within).trim()]),
    )
  })
}

const MODES = ['latest-offset', 'group-offsets', 'timestamp', 'specific-offsets'] as const

export const connectorOptions: OptionDeclarations<Partial<ConnectorOptions>> = {
  connector: choiceOption('connector', CONNECTORS, 'kafka'),
  topic: listOption('topic'),
  topicPattern: textOption('topic-pattern'),
  format: textOption('format'),
  valueFormat: textOption('value.format'),
  keyFormat: textOption('key.format'),
  keyFields: listOption('key.fields'),
  keyFieldsPrefix: textOption('key.fields-prefix'),
  valueFieldsInclude: choiceOption('value.fields-include', ['ALL', 'EXCEPT_KEY'], 'ALL'),
  startupMode: choiceOption('scan.startup.mode', ['earliest-offset', ...MODES]),
  startupTimestamp: countOption('scan.startup.timestamp-millis', undefined, 0),
  startupOffsets: offsetsOption('scan.startup.specific-offsets'),
  boundedMode: choiceOption('scan.bounded.mode', ['unbounded', ...MODES], 'unbounded'),
  boundedTimestamp: countOption('scan.bounded.timestamp-millis', undefined, 0),
  boundedOffsets: offsetsOption('scan.bounded.specific-offsets'),
  discoveryInterval: durationOption('scan.topic-partition-discovery.interval', 300_000),
  scanParallelism: countOption('scan.parallelism'),
  idleTimeout: durationOption('scan.watermark.idle-timeout'),
  partitioner: textOption('sink.partitioner', 'default'),
  deliveryGuarantee: choiceOption('sink.delivery-guarantee', GUARANTEES, 'at-least-once'),
  semantic: choiceOption('sink.semantic', GUARANTEES),
  transactionalIdPrefix: textOption('sink.transactional-id-prefix'),
  transactionNaming: choiceOption('sink.transaction-naming-strategy', ['INCREMENTING', 'POOLING']),
  sinkParallelism: countOption('sink.parallelism', 1),
  bufferRows: countOption('sink.buffer-flush.max-rows', 0, 0),
  bufferInterval: durationOption('sink.buffer-flush.interval', 0),
  multipleFormat: choiceOption('sink.multiple.format', ['canal-json', 'debezium-json']),
  partitionPattern: textOption('sink.multiple.partition-pattern'),
  metricLabels: pairsOption('inlong.metric.labels', '&', '='),
  dirtyIgnore: booleanOption('dirty.ignore', false),
  ignoreChangelog: booleanOption('sink.ignore.changelog', false),
  partitionMap: pairsOption('datasource.partition.map', ',', ':'),
}

const INLONG_ONLY = /^(?:sink\.multiple|inlong\.|dirty\.|sink\.ignore|datasource\.)/
const NOT_UPSERT = /^(?:format|key\.fields$|scan\.startup|sink\.semantic)/

/** Options that tune Flink or InLong themselves. They are accepted, and have no effect here. */
export const WITHOUT_EFFECT: RegExp =
  /^(?:scan\.watermark\.(?:emit|alignment)\.|metrics\.audit\.|dirty\.side-output\.|sink\.schema-change\.)/

/** The keys that one connector takes. */
export function connectorKeys(connector: Connector): string[] {
  const upsert = connector.startsWith('upsert')
  return keysOf(connectorOptions).filter((key) => {
    if (INLONG_ONLY.test(key)) return connector.endsWith('inlong')
    if (key === 'sink.partitioner') return connector !== 'upsert-kafka'
    return upsert ? !NOT_UPSERT.test(key) : !key.startsWith('sink.buffer-flush')
  })
}
