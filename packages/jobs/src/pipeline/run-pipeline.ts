import { randomUUID } from 'node:crypto'
import { resolve } from 'node:path'
import { choiceOption, RowtailError } from '@rowtail/core'
import { optionError, parseOption } from '@rowtail/core/internal'
import type { SourceEvent } from '@rowtail/files'
import { connect } from '@rowtail/kafka'
import { openScan, readScan } from '@rowtail/reader/internal'
import { builtInPartitioner, cdcSink } from '@rowtail/routing'
import { createTable, type DecodedRecord, type Table } from '@rowtail/table'
import { type JobCounters, newCounters } from '../counters.js'
import { connectDestination } from '../destination.js'
import type { JobOptions } from '../job-options.js'
import { NoticeLog } from '../notice-log.js'
import { type Destination, type PendingRecord, remembering, SinkWriter } from '../sink-writer.js'
import { atRecord, runTransfer } from '../transfer.js'
import { changeEventReader } from './change-events.js'
import { type Block, parsePipeline } from './parse-pipeline.js'

type Converter = (decoded: DecodedRecord) => PendingRecord[]

const GUARANTEE = choiceOption('sink.delivery-guarantee', ['none', 'at-least-once', 'exactly-once'])

const without = (block: Block, ...keys: string[]): Block =>
  Object.fromEntries(Object.entries(block).filter(([key]) => !keys.includes(key)))

/** Runs a pipeline in Flink CDC's YAML, whose source is a topic or a file of change messages. */
export async function runPipeline(yaml: string, options: JobOptions = {}): Promise<JobCounters[]> {
  const { name, source, sink, idleSettings, ...routing } = parsePipeline(yaml, options.env)
  for (const key of idleSettings) options.onMessage?.(`the pipeline's '${key}' has no effect here`)
  if (source.type !== 'kafka' && source.type !== 'file') {
    throw optionError(
      'type',
      `there is no source of type '${source.type ?? ''}'`,
      "The sources are 'kafka' and 'file', which read change messages such as Debezium's or Canal's.",
    )
  }
  if (sink.type !== 'kafka')
    throw optionError(
      'type',
      `there is no sink of type '${sink.type ?? ''}'`,
      "The only sink is 'kafka'.",
    )
  const { encode } = cdcSink({
    ...routing,
    onNotice: options.onMessage,
    options: without(sink, 'type', 'name', GUARANTEE.key, 'sink.transactional-id-prefix'),
  })
  const properties = {
    ...Object.fromEntries(
      Object.entries(sink).flatMap(([key, text]) =>
        key.startsWith('properties.') ? [[key.slice('properties.'.length), text]] : [],
      ),
    ),
    ...options.properties,
  }
  if (!properties['bootstrap.servers'])
    throw optionError(
      'properties.bootstrap.servers',
      "the sink has no 'properties.bootstrap.servers'",
    )

  const counters = newCounters(name)
  const partitioner = builtInPartitioner('default')
  const eventsOf = changeEventReader(new NoticeLog(options.onMessage))
  const convert: Converter = (decoded) => {
    if (decoded.failure) throw decoded.failure.error
    return eventsOf(decoded)
      .flatMap(encode)
      .map((made) => ({
        ...made,
        counters,
        choose: (partitions) =>
          made.partition ?? partitioner({ ...made, key: made.key!, partitions }),
      }))
  }

  const connected = await connectDestination(
    properties,
    {
      guarantee: parseOption(GUARANTEE, GUARANTEE.key, sink[GUARANTEE.key] ?? 'at-least-once')!,
      transactionalIdPrefix: sink['sink.transactional-id-prefix'] ?? 'kafka-sink',
      buffer: undefined,
    },
    options.onMessage,
  )
  const { cluster } = connected
  const countPartitions = remembering(async (topic) => {
    if (!(await cluster.topics()).some((known) => known.name === topic))
      await cluster.createTopic(topic)
    return cluster.countPartitions(topic)
  })
  try {
    options.onStart?.([counters])
    await (source.type === 'file' ? fromFile : fromKafka)(
      without(source, 'type', 'name'),
      { ...connected, countPartitions },
      convert,
      options,
    )
    return [counters]
  } finally {
    await cluster.close()
  }
}

function requireChangelog(table: Table): Table {
  if (!table.changelog)
    throw optionError(
      'format',
      `the source's messages are ${table.format}, which holds no changes`,
      "Set 'format' to debezium-json, canal-json, maxwell-json or ogg-json.",
    )
  return table
}

async function fromKafka(
  block: Block,
  destination: Destination,
  convert: Converter,
  options: JobOptions,
): Promise<void> {
  if (!block.topic && !block['topic-pattern'])
    throw optionError('topic', "the source has neither 'topic' nor 'topic-pattern'")
  const overrides = Object.fromEntries(
    Object.entries(options.properties ?? {}).map(([key, text]) => [`properties.${key}`, text]),
  )
  const source = requireChangelog(
    createTable(
      {
        options: {
          ...(!block['value.format'] && { format: 'debezium-json' }),
          ...(!block['properties.group.id'] && { 'scan.startup.mode': 'earliest-offset' }),
          ...block,
          ...overrides,
        },
      },
      { formats: options.formats },
    ),
  )
  const cluster = await connect({ properties: source.properties, onRetry: options.onMessage })
  try {
    await runTransfer(
      cluster,
      {
        source,
        destinations: [destination],
        begin: () => ({
          prepare: source.prepare,
          convert: (record) => [convert(source.inspect(record))],
        }),
      },
      options,
    )
  } finally {
    await cluster.close()
  }
}

async function fromFile(
  { path, encoding, ...block }: Block,
  destination: Destination,
  convert: Converter,
  { directory = '.', formats, signal, onMessage = () => {} }: JobOptions,
): Promise<void> {
  if (!path) throw optionError('path', "a file source needs 'path'")
  const scan = await openScan(
    { file: resolve(directory, path), encoding, option: block, plugin: formats },
    // The pipeline's variables are filled in already.
    { onNotice: onMessage, env: undefined, strictEncoding: true },
  )
  const onEvent = ({ type, message }: SourceEvent): void => {
    if (type === 'corrupt') throw new RowtailError('MALFORMED_MESSAGE', message)
    if (type !== 'started') onMessage(message)
  }
  let writer: SinkWriter | undefined
  try {
    writer = await SinkWriter.open(destination, randomUUID())
    const reader = readScan(scan, { signal, onEvent })
    for await (const batch of reader) {
      for (const record of batch) {
        if (record.value !== null) requireChangelog(reader.tableOf(record))
        try {
          for (const pending of convert(reader.decode(record))) writer.add(pending)
        } catch (error) {
          await writer.send()
          throw atRecord(error, record)
        }
      }
      await writer.send()
    }
    await writer.flush()
  } finally {
    await scan.close()
    await writer?.abort()
  }
}
