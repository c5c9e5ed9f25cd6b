import { randomUUID } from 'node:crypto'
import { resolve } from 'node:path'
import { RowtailError } from '@rowtail/core'
import { optionError } from '@rowtail/core/internal'
import type { SourceEvent } from '@rowtail/files'
import { connect } from '@rowtail/kafka'
import { openScan, readScan } from '@rowtail/reader/internal'
import { createTable, type DecodedRecord, type Table } from '@rowtail/table'
import type { JobOptions } from '../job-options.js'
import { NoticeLog } from '../notice-log.js'
import { type Destination, type PendingRecord, SinkWriter } from '../sink-writer.js'
import { atRecord, runTransfer } from '../transfer.js'
import { changeEventReader } from './change-events.js'
import type { Block, Pipeline } from './parse-pipeline.js'
import type { SourceRunner } from './pipeline-sink.js'

type Converter = (decoded: DecodedRecord) => PendingRecord[]

/** A source of change messages, in a topic or a file. */
export function messageSource(
  { sourceType, sourceOptions }: Pipeline,
  options: JobOptions,
): SourceRunner {
  const eventsOf = changeEventReader(new NoticeLog(options.onMessage))
  return {
    hasTime: true,
    run({ destination, transform, encode }) {
      const convert: Converter = (decoded) => {
        if (decoded.failure) throw decoded.failure.error
        return eventsOf(decoded)
          .flatMap((event) => transform(event).apply(event))
          .flatMap(encode)
      }
      return (sourceType === 'file' ? fromFile : fromKafka)(
        sourceOptions,
        destination,
        convert,
        options,
      )
    },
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
