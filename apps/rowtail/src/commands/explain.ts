import { formatType } from '@rowtail/core'
import { safeText, wrongCall } from '@rowtail/core/internal'
import { checkProperties } from '@rowtail/kafka'
import {
  type ClusterOptions,
  describePoint,
  loadPlugins,
  readScript,
  tableFactory,
  type TableOptions,
} from '@rowtail/reader/internal'
import type { ColumnDefinition } from '@rowtail/sql'
import type { Table } from '@rowtail/table'
import { kafkaTables, placeError } from '@rowtail/table/internal'
import { reportNotice } from '../cli/report.js'
import { hideSecret } from '../cli/secrets.js'
import { alignColumns } from '../text/align-columns.js'

/** Validates each Kafka table of a script and describes it. It connects to nothing. */
export async function explain(
  [file]: readonly string[],
  flags: ClusterOptions & TableOptions,
): Promise<number> {
  const path = flags.table ?? file
  if (path === undefined)
    throw wrongCall('no script was named', 'Try: rowtail explain --table job.sql')
  const script = readScript({ ...flags, table: path }, reportNotice)!
  const formats = await loadPlugins(flags.plugin)
  const statements = kafkaTables(script)
  const names =
    flags.name !== undefined || statements.length === 0
      ? [flags.name]
      : statements.map(({ name }) => name)

  const pages = names.map((name) => {
    // A script can be checked on a machine that does not hold its secrets.
    const unset = new Set<string>()
    const env = new Proxy(process.env, {
      get: (real, key: string) => real[key] ?? (unset.add(key), 'unset'),
    })
    const table = tableFactory({ ...flags, name }, { env, formats }, reportNotice, script)()
    try {
      const placeholders = Object.entries(table.options).filter(([, text]) => /^<.*>$/.test(text))
      return describe(table, [
        ...table.warnings,
        ...checkProperties(table.properties),
        ...placeholders.map(([key]) => `'${key}' is still a placeholder`),
        ...[...unset].map((variable) => `the environment variable ${variable} is not set`),
      ])
    } catch (error) {
      throw placeError(
        error,
        script,
        statements.find((statement) => statement.name === table.name)!,
      )
    }
  })
  process.stdout.write(pages.join('\n'))
  return 0
}

function describe(table: Table, notes: readonly string[]): string {
  const { schema, columns = [], source, keyFields } = table
  const section = (title: string, rows: readonly (readonly string[])[]): string[] =>
    rows.length === 0
      ? []
      : [title, ...alignColumns(rows.map((row) => row.map(safeText))).map((line) => `  ${line}`)]
  const watermark = schema?.watermark
  const summary = {
    topics: table.options.topic ?? `matching ${table.options['topic-pattern']}`,
    value: `${table.format}, ${table.changelog ? 'a changelog' : 'inserts only'}`,
    key: table.keyFormat && `${table.keyFormat}: ${keyFields.join(', ')}`,
    'primary key': schema?.primaryKey?.join(', '),
    watermark: watermark && `${watermark.column}: ${watermark.formula.text.replace(/\s+/g, ' ')}`,
    starts: `at ${describePoint(source.from)}`,
    stops: source.until ? `at ${describePoint(source.until)}` : 'never',
    'time zone': table.timeZone,
  }
  return [
    safeText(`Table ${table.name} (${table.connector})`),
    ...section(
      'Columns',
      columns.map(({ name, type }, i) => [
        name,
        formatType(type),
        describeOrigin(schema!.columns[i]!, keyFields),
      ]),
    ),
    ...section(
      'Reading',
      Object.entries(summary).flatMap(([label, text]) => (text ? [[label, text]] : [])),
    ),
    ...section(
      'Options',
      Object.entries(table.options).map(([key, text]) => [key, hideSecret(key, text)]),
    ),
    ...section(
      'Notes',
      notes.map((note) => [note]),
    ),
    '',
  ].join('\n')
}

function describeOrigin(column: ColumnDefinition, keyFields: readonly string[]): string {
  if (column.kind === 'computed') return `AS ${column.formula.text.replace(/\s+/g, ' ')}`
  if (column.kind === 'metadata')
    return `metadata ${column.key}${column.virtual ? ', virtual' : ''}`
  return keyFields.includes(column.name) ? 'in the key' : ''
}
