import { type KafkaRecord, RowtailError } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import {
  openScan,
  prepareUnwrap,
  type ReadControls,
  readScan,
  RecordDecoder,
  type Scan,
  type ScanOptions,
  untilEnd,
  unwrapSample,
} from '@rowtail/reader/internal'
import type { Table } from '@rowtail/table'
import { usesRegistry } from '@rowtail/table/internal'
import { type Inference, inferFromRecords } from './infer-table.js'

const TOPIC_SAMPLE = 1000
/** A file is at hand, and its later rows may have more columns. */
const FILE_SAMPLE = 50_000
/** The sample is held in memory, with all its rows. */
const SAMPLE_BYTES = 64 * 2 ** 20

/** A table for a topic, with all the options that it takes to read it. */
export interface TopicInference extends Inference {
  readonly topic: string
  readonly table: Table
}

type Listener = ReadControls['onEvent']

/** Samples the topic or the file that the options name, and finds a table that reads the sample. */
export async function inferFromSource(
  flags: ScanOptions,
  onEvent: Listener,
): Promise<TopicInference> {
  if (flags.columns !== undefined || flags.table !== undefined || flags.where !== undefined)
    throw wrongCall('infer finds the columns itself, so it takes no --columns, --table or --where')
  const scan = await openScan(flags, {
    start: { at: 'last', count: TOPIC_SAMPLE },
    onNotice: (message) => onEvent({ type: 'notice', message }),
  })
  const size = scan.limit ?? flags.last ?? (flags.file === undefined ? TOPIC_SAMPLE : FILE_SAMPLE)
  try {
    const records = await takeSample(scan, size, onEvent)
    const isPart = records.length >= size || sizeOf(records) > SAMPLE_BYTES
    return await inferFromSample(scan, records, isPart, onEvent)
  } finally {
    await scan.close()
  }
}

function sizeOf(records: readonly KafkaRecord[]): number {
  return records.reduce((sum, { value }) => sum + (value?.length ?? 0), 0)
}

async function takeSample(scan: Scan, limit: number, onEvent: Listener): Promise<KafkaRecord[]> {
  const read = readScan(scan, { onEvent, range: untilEnd(scan.range), limit })
  const batches: KafkaRecord[][] = []
  // The sample is decoded again below, and the table's remarks tell of its failures.
  let bytes = 0
  for await (const batch of read.records(() => {})) {
    batches.push(batch)
    bytes += sizeOf(batch)
    if (bytes > SAMPLE_BYTES) break
  }
  const records = batches.flat()
  const topics = [...new Set(records.map(({ topic }) => topic))]
  if (topics.length === 0)
    throw new RowtailError(
      'MISSING_FIELD',
      `${scan.source.title} has no record in that range to learn from`,
    )
  if (topics.length > 1)
    throw wrongCall(
      `infer makes a table for one topic, and met both ${topics[0]} and ${topics[1]}`,
      'Name one of them.',
    )
  return records
}

async function inferFromSample(
  { tables }: Scan,
  records: readonly KafkaRecord[],
  isPart: boolean,
  onEvent: Listener,
): Promise<TopicInference> {
  const { topic } = records[0]!
  const untyped = await tables.choose(topic, records)
  // The types are learnt from the values' own text, so each is unwrapped once, before any table is tried.
  await prepareUnwrap(records)
  const sample = unwrapSample(
    records,
    new RecordDecoder(untyped, tables.decoderOptions(untyped)).unwrap,
  )
  const damaged = records.length - sample.length
  if (damaged > 0 || sample.some((record, at) => record !== records[at])) {
    const rest = damaged > 0 ? `; ${damaged} of them could not be` : ''
    onEvent({
      type: 'notice',
      message: `the values were unwrapped, which Flink does not do${rest}`,
    })
  }
  const inference = await inferFromRecords(
    untyped,
    sample,
    (columns, more) => tables.remake(topic, columns, more),
    isPart,
  )
  const table = tables.remake(topic, inference.columns, inference.options)
  const options = {
    connector: 'kafka',
    topic: topic.replace(/[^\w.-]/g, '_'),
    'properties.bootstrap.servers': '<host:port>',
    'scan.startup.mode': 'earliest-offset',
    ...table.options,
    ...registryPlaceholders(table),
  }
  return { ...inference, topic, table, options }
}

/** A capture holds its schemas and no address, but a table needs one. */
function registryPlaceholders({ formats, options }: Table): Record<string, string> {
  const prefixes = { value: 'format' in options ? '' : 'value.', key: 'key.' }
  const missing = (['value', 'key'] as const).flatMap((part) => {
    const format = formats[part]
    if (!format || !usesRegistry(format)) return []
    const prefix = `${prefixes[part]}${format.name}.`
    const hasAddress = `${prefix}url` in options || `${prefix}schema-registry.url` in options
    return hasAddress ? [] : [`${prefix}url`]
  })
  return Object.fromEntries(missing.map((key) => [key, 'http://<host:port>']))
}
