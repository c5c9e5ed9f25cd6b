import type { Format } from '@rowtail/core'
import { didYouMean, optionError } from '@rowtail/core/internal'
import type { ConnectorOptions } from './connector-options.js'

/** What a table says about writing. */
export interface SinkSettings {
  /** A built-in name, or the path of a module. */
  readonly partitioner: string
  readonly guarantee: 'none' | 'at-least-once' | 'exactly-once'
  readonly transactionalIdPrefix: string
  readonly parallelism: number
  /** How long an upsert sink may hold changes back, to keep only the last for each key. */
  readonly buffer: { readonly rows: number; readonly interval: number } | undefined
  /** InLong's routing of whole change messages. */
  readonly multiple:
    | {
        readonly format: 'canal-json' | 'debezium-json'
        readonly topicPattern: string | undefined
        readonly partitionPattern: string | undefined
        readonly partitionMap: Readonly<Record<string, string>> | undefined
      }
    | undefined
  /** The pattern that a row's topic must match, where rows name their own. */
  readonly topicPattern: string | undefined
  readonly metricLabels: Readonly<Record<string, string>> | undefined
  readonly dirtyIgnore: boolean
  readonly ignoreChangelog: boolean
}

const PARTITIONERS = ['default', 'fixed', 'round-robin']

export function sinkSettings(options: ConnectorOptions, valueFormat: Format): SinkSettings {
  const {
    connector,
    partitioner,
    bufferRows,
    bufferInterval,
    multipleFormat,
    partitionPattern,
    partitionMap,
    topicPattern,
  } = options
  const inlong = connector.endsWith('inlong')
  const names = inlong ? [...PARTITIONERS, 'raw-hash'] : PARTITIONERS
  if (!names.includes(partitioner) && !partitioner.includes('.')) {
    const hint =
      didYouMean(partitioner, names) ??
      `It takes ${names.join(', ')}, or the path of a JavaScript module.`
    throw optionError('sink.partitioner', `unknown partitioner '${partitioner}'`, hint)
  }
  if (partitioner === 'round-robin' && options.keyFields?.length) {
    throw optionError(
      'sink.partitioner',
      "'round-robin' would scatter the records of one key",
      "Remove it, or 'key.fields'.",
    )
  }
  if (multipleFormat && valueFormat.syntax !== 'raw')
    throw optionError('sink.multiple.format', "routing whole messages needs 'format' = 'raw'")
  if (partitioner === 'raw-hash' && !(multipleFormat && partitionPattern)) {
    throw optionError(
      'sink.partitioner',
      "'raw-hash' needs 'sink.multiple.format' and 'sink.multiple.partition-pattern'",
    )
  }
  if (bufferRows > 0 !== bufferInterval > 0) {
    throw optionError(
      `sink.buffer-flush.${bufferRows > 0 ? 'max-rows' : 'interval'}`,
      "'sink.buffer-flush.max-rows' and 'sink.buffer-flush.interval' must both be set",
    )
  }
  // The older option never needed a prefix.
  if (
    !options.semantic &&
    options.deliveryGuarantee === 'exactly-once' &&
    !options.transactionalIdPrefix
  ) {
    throw optionError(
      'sink.delivery-guarantee',
      "exactly-once needs 'sink.transactional-id-prefix'",
    )
  }
  return {
    partitioner,
    guarantee: options.semantic ?? options.deliveryGuarantee,
    transactionalIdPrefix: options.transactionalIdPrefix ?? 'kafka-sink',
    parallelism: options.sinkParallelism,
    buffer: bufferRows > 0 ? { rows: bufferRows, interval: bufferInterval } : undefined,
    multiple: multipleFormat && {
      format: multipleFormat,
      topicPattern,
      partitionPattern,
      partitionMap,
    },
    topicPattern: inlong ? undefined : topicPattern,
    metricLabels: options.metricLabels,
    dirtyIgnore: options.dirtyIgnore,
    ignoreChangelog: options.ignoreChangelog,
  }
}
