import { randomUUID } from 'node:crypto'
import { resolve } from 'node:path'
import { RowtailError } from '@rowtail/core'
import { NoticeLog, type NumberMode, numberModeOption, optionError } from '@rowtail/core/internal'
import type { SourceEvent } from '@rowtail/files'
import { connect } from '@rowtail/kafka'
import { openScan, readScan } from '@rowtail/reader/internal'
import { createTable, type DecodedRecord, formats, type Table } from '@rowtail/table'
import type { JobOptions } from '../job-options.js'
import { type Destination, type PendingRecord, SinkWriter } from '../sink-writer.js'
import { atRecord, runTransfer, unlessBroken } from '../transfer.js'
import { changeEventReader } from './change-events.js'
import type { Block, Pipeline } from './parse-pipeline.js'
import type { SourceRunner } from './pipeline-sink.js'

type Converter = (decoded: DecodedRecord) => PendingRecord[]

/** A column's type follows from how its numbers are written: `1.0` is a DOUBLE, and `1` a BIGINT. */
const NUMBER_MODE: NumberMode = 'as-written'

/** A source of change messages, in a topic or a file. */
export function messageSource(
  { sourceType, sourceOptions }: Pipeline,
  options: JobOptions,
): SourceRunner {
  const eventsOf = changeEventReader(new NoticeLog(options.onMessage))
  return {
    hasTime: true,
    run({ destination, transform, encode }) {
      const convert: Converter = (decoded) =>
        eventsOf(decoded)
          .flatMap((event) => transform(event).apply(event))
          .flatMap(encode)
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
  if (table.changelog) return table
  const names = formats.filter(({ changelog }) => changelog).map(({ name }) => name)
  throw optionError(
    'format',
    `the source's messages are ${table.format}, which holds no changes`,
    `Set 'format' to one of: ${names.join(', ')}.`,
  )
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
      { ...numberModeOption(NUMBER_MODE), formats: options.formats },
    ),
  )
  const cluster = await connect({ properties: source.properties, onRetry: options.onMessage })
  try {
    await runTransfer(
      cluster,
      {
        source,
        destinations: [destination],
        convert: (decoded) => [convert(decoded)],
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
  { directory = '.', formats: plugins, signal, onMessage = () => {} }: JobOptions,
): Promise<void> {
  if (!path) throw optionError('path', "a file source needs 'path'")
  const scan = await openScan(
    { file: resolve(directory, path), encoding, option: block, plugin: plugins },
    // The pipeline's variables are filled in already.
    { onNotice: onMessage, env: undefined, strictEncoding: true, numberMode: NUMBER_MODE },
  )
  const onEvent = ({ type, message }: SourceEvent): void => {
    if (type === 'corrupt') throw new RowtailError('MALFORMED_MESSAGE', message)
    if (type !== 'started') onMessage(message)
  }
  let writer: SinkWriter | undefined
  try {
    writer = await SinkWriter.open(destination, randomUUID())
    const read = readScan(scan, { signal, onEvent })
    for await (const batch of read) {
      for (const { decoded } of batch) {
        const { record } = decoded
        if (record.value !== null) requireChangelog(read.tableOf(record))
        try {
          for (const pending of convert(unlessBroken(decoded))) writer.add(pending)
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
