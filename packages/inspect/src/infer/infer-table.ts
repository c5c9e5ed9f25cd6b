import {
  type Column,
  type Format,
  formatType,
  type KafkaRecord,
  RowtailError,
  type SqlType,
} from '@rowtail/core'
import { containsType, isText, quoteName, quoteText, safeText } from '@rowtail/core/internal'
import { describeFailure, describeNotice, describePosition } from '@rowtail/reader/internal'
import type { DecodedRecord, Table } from '@rowtail/table'
import { FLINK_FORMATS, hasOption } from '@rowtail/table/internal'
import { inferColumns } from './infer-columns.js'
import { widen } from './same-answer.js'
import { decoderFor, tryColumns } from './try-columns.js'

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

/** How many more rows than records a sample may have. */
const MAX_EXTRA_ROWS = 100_000

function describeShortSample(records: number): string {
  const count = `${records.toLocaleString('en-US')} record${records === 1 ? '' : 's'}`
  return `learned from ${count} only, so others may not fit; rowtail check reads them all`
}

/** Guesses columns, and then widens each until the sample reads as it does with none. */
export function inferTable(
  untyped: Table,
  records: readonly KafkaRecord[],
  trial: Trial,
): Promise<Inference> {
  return inferFromRecords(untyped, records, trial, false)
}

/** `isPart` says that the source has more records than these. */
export async function inferFromRecords(
  untyped: Table,
  records: readonly KafkaRecord[],
  trial: Trial,
  isPart: boolean,
): Promise<Inference> {
  const format = untyped.formats.value
  const all = await decodeSample(untyped, records)
  const sample = all.filter(({ failure }) => !failure)
  const remarks =
    all.length > sample.length
      ? [
          `${all.length - sample.length} of the ${all.length} records in the sample are not ${format.name}`,
        ]
      : []
  if (isPart || all.length < records.length) remarks.unshift(describeShortSample(all.length))
  const losses: string[] = []
  const leaveOut = (name: string, why: string): false => {
    losses.push(`the field ${safeText(name)} is left out: ${why}`)
    return false
  }
  // A bare JSON value is a row only without columns, and says nothing of theirs.
  const isBare = ({ record }: DecodedRecord): boolean =>
    format.syntax === 'json' &&
    !format.changelog &&
    !/^[^"\d]{0,40}\{/.test(Buffer.from(record.value?.subarray(0, 99) ?? '{').toString('latin1'))
  const described = sample.filter((decoded) => !isBare(decoded))
  let columns = inferColumns(described.length > 0 ? described : sample, format).filter(
    ({ name }) => name !== '' || leaveOut('""', 'SQL cannot spell its name'),
  )
  const options = optionsFor(sample, columns, format)
  for (;;) {
    if (columns.length === 0)
      throw new RowtailError('MISSING_FIELD', 'the sample holds no row to learn from')
    const tried = await tryColumns(sample, columns, format, (own) => trial(own, options))
    // In a map, the later entry wins.
    const faults = tried.flatMap(({ faults }) => faults).reverse()
    const firstFaults = new Map(faults.map((fault) => [fault.column, fault]))
    const wider = columns.flatMap((column) => {
      const fault = firstFaults.get(column)
      if (!fault) return column
      const type = widen(column.type, fault.path, format.syntax)
      return type
        ? { ...column, type }
        : leaveOut(column.name, 'no one type holds its values') || []
    })
    if (
      wider.length === columns.length &&
      wider.every((column, index) => column === columns[index])
    ) {
      const lost = tried.filter(({ faults }) => faults.length > 0)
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

/** The sample without columns. A few records of an Avro container or of arrays may hold millions of rows. */
async function decodeSample(
  table: Table,
  records: readonly KafkaRecord[],
): Promise<DecodedRecord[]> {
  const decode = await decoderFor(table, records)
  const sample: DecodedRecord[] = []
  let rows = 0
  for (const record of records) {
    if (rows - sample.length > MAX_EXTRA_ROWS) break
    const decoded = decode(record)
    rows += decoded.changes.length
    sample.push(decoded)
  }
  return sample
}

/** What Rowtail needs to keep the answer, and Flink would refuse. */
function forFlinkUsers(
  columns: readonly Column[],
  options: Options,
  { name: format }: Format,
): string[] {
  const inFlink = FLINK_FORMATS.get(format)
  const tooFine = (type: SqlType): boolean =>
    inFlink?.hasAvroTypes === true &&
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
    !inFlink && `Apache Flink has no ${format}, so this table is for Rowtail alone`,
  ].filter((line): line is string => Boolean(line))
}

function optionsFor(
  sample: readonly DecodedRecord[],
  columns: readonly Column[],
  format: Format,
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
    times.length > 0 && /"\d{4}-\d\d-\d\dT\d/.test(bytes) && !/"\d{4}-\d\d-\d\d \d/.test(bytes)
  const emptied = new Set(
    sample.flatMap(({ changes }) =>
      changes.flatMap(({ row }) => Object.keys(row).filter((name) => row[name] === '')),
    ),
  )
  const holdsEmpty = (text: boolean): boolean =>
    columns.some(({ name, type }) => isText(type) === text && emptied.has(name))
  const wanted = {
    ...(iso && { 'timestamp-format.standard': 'ISO-8601' }),
    // Flink needs it for an empty number, but it would make an empty string NULL too.
    ...(holdsEmpty(false) && !holdsEmpty(true) && { 'null-literal': '' }),
    ...(raised('MISSING_BEFORE') && { 'accept-missing-before': 'true' }),
  }
  const known = Object.entries(wanted).filter(([key]) => hasOption(format, key))
  return Object.fromEntries(known.map(([key, text]) => [`${format.name}.${key}`, text]))
}

/** A `CREATE TABLE`, with its remarks as comments. */
export function formatCreateTable(name: string, { columns, options, remarks }: Inference): string {
  return [
    ...remarks.map((remark) => `-- ${safeText(remark)}`),
    `CREATE TABLE ${quoteName(name.replace(/[^\p{L}\p{N}]+/gu, '_'))} (`,
    columns.map(({ name, type }) => `  ${quoteName(name)} ${formatType(type)}`).join(',\n'),
    ') WITH (',
    Object.entries(options)
      .map(([key, text]) => `  ${quoteText(key)} = ${quoteText(text)}`)
      .join(',\n'),
    ');\n',
  ].join('\n')
}
