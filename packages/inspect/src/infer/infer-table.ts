import { type Column, formatType, type KafkaRecord, RowtailError } from '@rowtail/core'
import { BYTES, containsType, isText, quoteName, safeText, STRING } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { describeNotice } from '@rowtail/reader/internal'
import type { DecodedRecord, Table } from '@rowtail/table'
import { inferColumns } from './infer-columns.js'

type Options = Readonly<Record<string, string>>

/** Makes the sample's table again, with these columns and further options. */
export type Trial = (columns: readonly Column[], options: Options) => Table

/** Columns and format options that read a sample, with what its user should know. */
export interface Inference {
  readonly columns: readonly Column[]
  readonly options: Options
  readonly remarks: readonly string[]
}

/** Guesses columns, and then tries them on the sample, widening each that fails until none does. */
export async function inferTable(
  untyped: Table,
  records: readonly KafkaRecord[],
  trial: Trial,
): Promise<Inference> {
  const decode = async (table: Table, chosen: readonly KafkaRecord[]): Promise<DecodedRecord[]> => (
    await table.prepare(chosen),
    chosen.map(table.inspect)
  )
  const { format } = untyped
  const all = await decode(untyped, records)
  const sample = all.filter(({ failure }) => !failure)
  const readable = sample.map(({ record }) => record)
  const remarks =
    all.length > sample.length
      ? [
          `${all.length - sample.length} of the ${all.length} records in the sample are not ${format}`,
        ]
      : []
  const leaveOut = (name: string, why: string): false => (
    remarks.push(`the field ${safeText(name)} is left out: ${why}`),
    false
  )

  let columns = inferColumns(sample, format).filter(
    ({ name }) =>
      (name !== '' && name === safeText(name)) || leaveOut(name, 'SQL cannot spell its name'),
  )
  const options = optionsFor(sample, columns, format)
  for (;;) {
    if (columns.length === 0)
      throw new RowtailError('MISSING_FIELD', 'the sample holds no row to learn from')
    const tried = await decode(trial(columns, options), readable)
    const paths = tried.flatMap(({ failure }) => failure?.error.column ?? [])
    const failing = columns.filter(({ name }) =>
      paths.some(
        (path) => path === name || path.startsWith(`${name}.`) || path.startsWith(`${name}[`),
      ),
    )
    if (failing.length === 0) {
      const notices = new Map(
        tried
          .flatMap(({ notices }) => notices)
          .map((notice) => [`${notice.code} ${notice.column}`, describeNotice(notice)]),
      )
      return { columns, options, remarks: [...remarks, ...notices.values()] }
    }
    columns = columns.flatMap((column) => {
      if (!failing.includes(column)) return column
      if (format === 'raw' && isText(column.type)) return { ...column, type: BYTES }
      return isText(column.type)
        ? leaveOut(column.name, 'no one type holds its values') || []
        : { ...column, type: STRING }
    })
  }
}

function optionsFor(
  sample: readonly DecodedRecord[],
  columns: readonly Column[],
  format: string,
): Options {
  const raised = (code: string): boolean =>
    sample.some(({ notices }) => notices.some((notice) => notice.code === code))
  const times = columns.filter(({ type }) =>
    containsType(type, ({ kind }) => kind.startsWith('TIMESTAMP')),
  )
  const bytes = sample
    .slice(0, 100)
    .map(({ record }) => Buffer.from(record.value ?? []).toString('latin1'))
    .join()
  const iso =
    format.includes('json') &&
    times.length > 0 &&
    /"\d{4}-\d\d-\d\dT\d/.test(bytes) &&
    !/"\d{4}-\d\d-\d\d \d/.test(bytes)
  const emptyNumbers =
    format === 'csv' &&
    sample.some(({ changes }) =>
      changes.some(({ row }) =>
        columns.some(({ name, type }) => !isText(type) && stringify(row[name]) === '""'),
      ),
    )
  return {
    ...(iso && { [`${format}.timestamp-format.standard`]: 'ISO-8601' }),
    ...(emptyNumbers && { 'csv.null-literal': '' }),
    // Flink can only skip a change that lacks its old row, and has no option that reads it.
    ...(raised('MISSING_BEFORE') &&
      format.includes('json') && { [`${format}.ignore-parse-errors`]: 'true' }),
  }
}

/** A `CREATE TABLE`, with its remarks as comments. */
export function formatCreateTable(name: string, { columns, options, remarks }: Inference): string {
  const quote = (text: string): string => `'${text.replaceAll("'", "''")}'`
  return [
    ...remarks.map((remark) => `-- ${safeText(remark)}`),
    `CREATE TABLE ${quoteName(name.replace(/[^\p{L}\p{N}]+/gu, '_'))} (`,
    columns.map(({ name, type }) => `  ${quoteName(name)} ${formatType(type)}`).join(',\n'),
    ') WITH (',
    Object.entries(options)
      .map(([key, text]) => `  ${quote(key)} = ${quote(text)}`)
      .join(',\n'),
    ');\n',
  ].join('\n')
}
