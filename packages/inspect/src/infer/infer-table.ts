import {
  type Column,
  formatType,
  type KafkaRecord,
  RowtailError,
  type SqlType,
  type Value,
} from '@rowtail/core'
import { containsType, getField, isText, quoteName, safeText } from '@rowtail/core/internal'
import {
  describeFailure,
  describeNotice,
  describePosition,
  isBareNull,
} from '@rowtail/reader/internal'
import type { DecodedRecord, Table } from '@rowtail/table'
import { inferColumns } from './infer-columns.js'
import { fieldAt, findDifference, widen } from './same-answer.js'

type Options = Readonly<Record<string, string>>

/** Makes the sample's table again, with these columns and further options. */
export type Trial = (columns: readonly Column[], options: Options) => Table

/** Columns and format options that read a sample, with what its user should know. */
export interface Inference {
  readonly columns: readonly Column[]
  readonly options: Options
  readonly remarks: readonly string[]
  /** The ways in which this table reads the sample otherwise than no table does. They are among the remarks. */
  readonly losses?: readonly string[]
}

/** Guesses columns, and then widens each until the sample reads as it does with none. */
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
  const all = await decode(
    untyped,
    records.filter((record) => !isBareNull(record) || !format.endsWith('json')),
  )
  const sample = all.filter(({ failure }) => !failure)
  const readable = sample.map(({ record }) => record)
  const remarks =
    all.length > sample.length
      ? [
          `${all.length - sample.length} of the ${all.length} records in the sample are not ${format}`,
        ]
      : []
  const losses: string[] = []
  const leaveOut = (name: string, why: string): false => (
    losses.push(`the field ${safeText(name)} is left out: ${why}`),
    false
  )
  // A bare JSON value is a row only without columns, and says nothing of theirs.
  const isBare = ({ record }: DecodedRecord): boolean =>
    format === 'json' &&
    !/^[^"\d]{0,40}\{/.test(Buffer.from(record.value?.subarray(0, 99) ?? '{').toString('latin1'))
  const described = sample.filter((decoded) => !isBare(decoded))
  let columns = inferColumns(described.length > 0 ? described : sample, format).filter(
    ({ name }) => name !== '' || leaveOut('""', 'SQL cannot spell its name'),
  )
  const options = optionsFor(sample, columns, format)
  for (;;) {
    if (columns.length === 0)
      throw new RowtailError('MISSING_FIELD', 'the sample holds no row to learn from')
    const tried = await decode(trial(columns, options), readable)
    const faults = tried.map((typed, index) => faultsOf(sample[index]!, typed, columns, format))
    const paths = new Set(faults.flat())
    const wider = columns.flatMap((column) => {
      const path = [...paths].find((candidate) => fieldAt(columns, candidate) === column)
      if (path === undefined) return column
      const type = widen(column.type, path.slice(column.name.length + 1), format)
      return type
        ? { ...column, type }
        : leaveOut(column.name, 'no one type holds its values') || []
    })
    if (
      wider.length === columns.length &&
      wider.every((column, index) => column === columns[index])
    ) {
      const lost = tried.filter((_, index) => faults[index]!.length > 0)
      if (lost.length > 0) {
        const cause = lost[0]!.failure ? describeFailure(lost[0]!.failure) : 'its rows differ'
        losses.push(
          `no table reads ${lost.length} of the sample's records, such as ${describePosition(lost[0]!.record)}: ${cause}`,
        )
      }
      const notices = new Map(
        tried
          .flatMap(({ notices }) => notices)
          .map((notice) => [`${notice.code} ${notice.column}`, describeNotice(notice)]),
      )
      return {
        columns,
        options,
        remarks: [
          ...losses,
          ...remarks,
          ...forFlinkUsers(columns, options, format),
          ...notices.values(),
        ],
        losses,
      }
    }
    columns = wider
  }
}

/** The paths at which a record fails or differs under the columns. An empty one is the record as a whole. */
function faultsOf(
  plain: DecodedRecord,
  typed: DecodedRecord,
  fields: readonly Column[],
  format: string,
): string[] {
  if (typed.failure)
    return [typed.failure.error.column === undefined ? '' : `.${typed.failure.error.column}`]
  if (typed.changes.length !== plain.changes.length) return ['']
  // Bytes hold any text, and a column of raw is one or the other.
  if (format === 'raw') return []
  return typed.changes.flatMap(({ row }, index) =>
    fields.flatMap(({ name, type }) => {
      const path = findDifference(
        getField(plain.changes[index]!.row, name) as Value,
        row[name]!,
        type,
        format === 'csv',
      )
      return path === undefined ? [] : `.${name}${path}`
    }),
  )
}

/** What Rowtail needs to keep the answer, and Flink would refuse. */
function forFlinkUsers(columns: readonly Column[], options: Options, format: string): string[] {
  const tooFine = (type: SqlType): boolean =>
    format.includes('avro') &&
    type.kind.startsWith('TIME') &&
    'precision' in type &&
    (type.precision > 3 || type.kind === 'TIMESTAMP_LTZ')
  const named = (test: (type: SqlType) => boolean): string =>
    columns.flatMap(({ name, type }) => (containsType(type, test) ? name : [])).join(', ')
  const [variants, fine] = [named(({ kind }) => kind === 'VARIANT'), named(tooFine)]
  const own = Object.keys(options).find((key) => key.endsWith('.accept-missing-before'))
  return [
    variants &&
      `only VARIANT keeps every value of ${variants}; for Flink, whose formats lack it, declare the stored type`,
    fine && `Flink's Avro formats refuse the type of ${fine}; for Flink, declare the stored type`,
    own && `Flink has no '${own}', and needs whole old rows`,
    format === 'connect-json' &&
      'Flink has no connect-json; for Flink, use json with a ROW column named payload',
  ].filter((line): line is string => Boolean(line))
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
    format !== 'connect-json' &&
    times.length > 0 &&
    /"\d{4}-\d\d-\d\dT\d/.test(bytes) &&
    !/"\d{4}-\d\d-\d\d \d/.test(bytes)
  const holdsEmpty = (text: boolean): boolean =>
    sample.some(({ changes }) =>
      changes.some(({ row }) =>
        columns.some(({ name, type }) => isText(type) === text && row[name] === ''),
      ),
    )
  return {
    ...(iso && { [`${format}.timestamp-format.standard`]: 'ISO-8601' }),
    // Flink needs it for an empty number, but it would make an empty string NULL too.
    ...(format === 'csv' && holdsEmpty(false) && !holdsEmpty(true) && { 'csv.null-literal': '' }),
    ...(raised('MISSING_BEFORE') && { [`${format}.accept-missing-before`]: 'true' }),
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
