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
import type { ColumnDefinition, Refusal } from '@rowtail/sql'
import { findTable } from '@rowtail/sql/internal'
import type { Table } from '@rowtail/table'
import { flinkRefusals, kafkaTables, placeError } from '@rowtail/table/internal'
import { reportNotice } from '../cli/report.js'
import { showOption } from '../cli/secrets.js'
import { describeInsert, type TableMaker } from '../explain/describe-insert.js'
import { oneLine, refusalSection, section } from '../explain/section.js'
import { printText } from '../print/standard-output.js'

/** Validates each Kafka table and each `INSERT` of a script, and describes them. It connects to nothing. */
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
      : [...new Set(statements.map(({ name }) => name))]

  // A script can be checked on a machine that does not hold its secrets.
  const unset = new Set<string>()
  const env = new Proxy(process.env, {
    get: (real, key: string) => real[key] ?? (unset.add(key), 'unset'),
  })
  const makeTable: TableMaker = (own, name, forWriting) =>
    tableFactory({ ...flags, name }, { env, formats, forWriting }, reportNotice, own)()
  const isWritten = (name: string | undefined): boolean =>
    script.inserts.some(
      (insert) => 'target' in insert && name !== undefined && findTable([{ name }], insert.target),
    )

  const pages = names.map((name) => {
    unset.clear()
    const table = tableFactory({ ...flags, name }, { env, formats }, reportNotice, script)()
    try {
      const placeholders = Object.entries(table.options).filter(([, text]) => /^<.*>$/.test(text))
      // A sink needs no group.
      const refusals = flinkRefusals(table).filter(
        ({ reason }) => !(isWritten(name) && reason.includes('group.id')),
      )
      return describe(table, refusals, [
        ...table.warnings,
        ...checkProperties(table.properties),
        ...placeholders.map(([key]) => `'${key}' is still a placeholder`),
        ...[...unset].map((variable) => `the environment variable ${variable} is not set`),
      ])
    } catch (error) {
      throw placeError(error, script, findTable(statements, table.name!) ?? statements[0]!)
    }
  })
  const skipped = [...(script.passedOver ?? [])].map(([name, { reason }]) => [name, reason])
  if (skipped.length > 0) pages.push([...section('Tables passed over', skipped), ''].join('\n'))
  await printText(pages.join('\n'))
  const concerns = (insert: (typeof script.inserts)[number]): boolean =>
    flags.name === undefined ||
    ('target' in insert &&
      [insert.target, 'from' in insert.query ? insert.query.from : ''].some((name) =>
        findTable([{ name }], flags.name!),
      ))
  for (const insert of script.inserts.filter(concerns))
    await printText(`\n${describeInsert(script, insert, makeTable)}`)
  return 0
}

function describe(table: Table, refusals: readonly Refusal[], notes: readonly string[]): string {
  const { schema, columns = [], source, keyFields } = table
  const watermark = schema?.watermark
  const summary = {
    topics: table.options.topic ?? `matching ${table.options['topic-pattern']}`,
    value: `${table.format}, ${table.changelog ? 'a changelog' : 'inserts only'}`,
    key: table.keyFormat && `${table.keyFormat}: ${keyFields.join(', ')}`,
    'primary key': schema?.primaryKey?.join(', '),
    watermark: watermark && `${watermark.column}: ${oneLine(watermark.formula.text)}`,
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
      Object.entries(table.options).map(([key, text]) => [key, showOption(table, key, text)]),
    ),
    ...section(
      'Notes',
      notes.map((note) => [note]),
    ),
    ...refusalSection(refusals),
    '',
  ].join('\n')
}

function describeOrigin(column: ColumnDefinition, keyFields: readonly string[]): string {
  if (column.kind === 'computed') return `AS ${oneLine(column.formula.text)}`
  if (column.kind === 'metadata')
    return `metadata ${column.key}${column.virtual ? ', virtual' : ''}`
  return keyFields.includes(column.name) ? 'in the key' : ''
}
