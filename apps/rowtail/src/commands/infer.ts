import { type KafkaRecord, RowtailError } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import { formatCreateTable, inferTable } from '@rowtail/inspect'
import { openScan, readScan, readsText, type ScanOptions } from '@rowtail/reader/internal'
import { FAILED } from '../cli/exit-status.js'
import { report, reportNotice } from '../cli/report.js'
import { referToSecret } from '../cli/secrets.js'
import { Diagnostics } from '../print/diagnostics.js'
import { counted } from '../text/count.js'

const SAMPLE = 1000
/** A file is at hand, and its later rows may have more columns. */
const FILE_SAMPLE = 50_000

/** Samples a topic and prints a `CREATE TABLE` that reads the sample. */
export async function infer(topics: readonly string[], flags: ScanOptions): Promise<number> {
  if (flags.columns !== undefined || flags.table !== undefined || flags.where !== undefined) {
    throw wrongCall('infer finds the columns itself, so it takes no --columns, --table or --where')
  }
  const scan = await openScan(
    { ...flags, topic: topics },
    { start: { at: 'last', count: SAMPLE }, onNotice: reportNotice },
  )
  const {
    source,
    tables,
    range,
    limit = flags.last ?? (flags.file === undefined ? SAMPLE : FILE_SAMPLE),
  } = scan
  try {
    const diagnostics = new Diagnostics()
    const onEvent = diagnostics.aboutSource
    const reader = readScan(scan, { onEvent }, { until: range.until ?? { at: 'end' } })
    let records: KafkaRecord[] = []
    const passes = (record: KafkaRecord): boolean =>
      !reader.searches || reader.filter(reader.decode(record)).changes.length > 0
    for await (const batch of reader.searches ? reader : reader.records) {
      records = records.concat(batch.filter(passes).slice(0, limit - records.length))
      if (records.length >= limit) break
    }
    if (records.length === 0)
      throw new RowtailError(
        'MISSING_FIELD',
        `${source.title} has no record in that range to learn from`,
      )

    const { topic } = records[0]!
    const other = records.find((record) => record.topic !== topic)
    if (other)
      throw wrongCall(
        `infer makes a table for one topic, and met both ${topic} and ${other.topic}`,
        'Name one of them.',
      )
    const untyped = await tables.choose(topic, records)
    const opened = tables.opened(records, readsText(untyped.format))
    if (opened.length < records.length || opened.some((record, at) => record !== records[at]))
      report(
        `notice: the values were unwrapped, which Flink does not do; ${counted(records.length - opened.length, 'record')} could not be`,
      )
    const inference = await inferTable(untyped, opened, (columns, more) =>
      tables.remake(topic, columns, more),
    )
    const { losses = [] } = inference
    for (const loss of losses) report(loss)
    const cut =
      records.length >= limit
        ? [
            `learned from ${counted(records.length, 'record')} only, so others may not fit; rowtail check reads them all`,
          ]
        : []
    const given = tables.remake(topic, inference.columns, inference.options).options
    const options = Object.entries({
      connector: 'kafka',
      topic: topic.replace(/[^\w.-]/g, '_'),
      'properties.bootstrap.servers': '<host:port>',
      'scan.startup.mode': 'earliest-offset',
      ...given,
      ...registryPlaceholders(given),
    }).map(([key, text]) => [key, referToSecret(key, text)] as const)
    process.stdout.write(
      formatCreateTable(topic, {
        ...inference,
        remarks: [...cut, ...inference.remarks],
        options: Object.fromEntries(options),
      }),
    )
    return losses.length > 0 ? FAILED : diagnostics.status
  } finally {
    await scan.close()
  }
}

/** A capture holds its schemas and no address, but a table needs one. */
function registryPlaceholders(options: Readonly<Record<string, string>>): Record<string, string> {
  const needed = Object.entries(options).flatMap(([key, format]) => {
    if (!/^(key\.|value\.)?format$/.test(key) || !format.endsWith('-confluent')) return []
    const prefix = key.replace('format', `${format}.`)
    return `${prefix}url` in options || `${prefix}schema-registry.url` in options
      ? []
      : `${prefix}url`
  })
  return Object.fromEntries(needed.map((key) => [key, 'http://<host:port>']))
}
