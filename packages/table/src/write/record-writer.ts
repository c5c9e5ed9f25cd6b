import {
  type ChangeInput,
  type Column,
  type Format,
  type OutgoingRecord,
  type Row,
  RowtailError,
  type Value,
} from '@rowtail/core'
import {
  compileCast,
  compileValueCheck,
  containsType,
  getField,
  javaPattern,
  optionError,
  setField,
  timeZone,
  within,
  withPlainNumbers,
} from '@rowtail/core/internal'
import { metadataWriter, type WritableKey } from '@rowtail/metadata'
import type { ColumnDefinition } from '@rowtail/sql'
import { metadataType } from '../define/derived-columns.js'
import type { TablePlan } from '../define/plan.js'
import type { ChosenFormat } from '../define/sort-options.js'
import { takesExactNumbers } from '../formats.js'

type MetadataColumn = ColumnDefinition & { kind: 'metadata' }
type RecordParts = { -readonly [Key in keyof OutgoingRecord]?: OutgoingRecord[Key] } & {
  metadata: Row
}

export function writableColumns({ schema }: TablePlan): Column[] | undefined {
  return schema?.columns.flatMap((column) =>
    column.kind === 'computed' || (column.kind === 'metadata' && column.virtual)
      ? []
      : [{ name: column.name, type: column.type }],
  )
}

/** Compiles the way from a change to its record. It throws for a table that cannot be written. */
export function compileRecordWriter(plan: TablePlan): (change: ChangeInput) => OutgoingRecord {
  const { keyCodec, valueCodec, keyColumns, keyFields, upsert, sorted, sink } = plan
  const columns = (plan.schema?.columns ?? []).filter(
    (column): column is MetadataColumn => column.kind === 'metadata' && !column.virtual,
  )
  const setters = columns.map((column) => metadataSetter(column, plan))
  const chooseTopic = topicChooser(
    plan,
    columns.some(({ key }) => key === 'topic'),
  )
  const takesChanges = upsert || sorted.value.format.changelog || sink.ignoreChangelog

  const keyOf = (row: object): Row => {
    const key: Row = {}
    keyFields.forEach((field, index) =>
      setField(key, keyColumns![index]!.name, getField(row, field) as Value),
    )
    return key
  }
  const keyInput = inputFor(sorted.key, plan)
  const valueInput = inputFor(sorted.value, plan)
  return ({ kind = '+I', row }) => {
    if (kind !== '+I' && !takesChanges) {
      throw new RowtailError(
        'INVALID_VALUE',
        `a table in ${valueCodec.format} takes only inserts, not ${kind}`,
        { hint: "Use 'upsert-kafka', or a format such as debezium-json." },
      )
    }
    const parts: RecordParts = { metadata: {} }
    for (const set of setters) set(row, parts)
    const plain = upsert || !sorted.value.format.changelog
    return {
      topic: chooseTopic(parts.topic),
      key: keyCodec && keyColumns ? keyCodec.encode({ row: keyInput(keyOf(row)) }) : null,
      value:
        upsert && kind.startsWith('-')
          ? null
          : valueCodec.encode({
              kind: plain ? '+I' : kind,
              row: valueInput(row),
              metadata: parts.metadata,
            }),
      headers: parts.headers,
      timestamp: parts.timestamp,
    }
  }
}

/** Only Rowtail's own JSON writers know an `ExactNumber`. Any other codec gets it as a decimal string. */
function inputFor(
  chosen: ChosenFormat | undefined,
  { columns }: TablePlan,
): (row: object) => object {
  const mayHoldOne =
    columns?.some(({ type }) => containsType(type, ({ kind }) => kind === 'VARIANT')) ?? true
  return mayHoldOne && chosen && !writesExactNumbers(chosen.format)
    ? withPlainNumbers
    : (row) => row
}

/** Whether a format writes an untyped number with all its digits, however many they are. */
export function writesExactNumbers(format: Format): boolean {
  return takesExactNumbers(format) && (format.syntax === 'json' || format.schemaType === 'JSON')
}

function metadataSetter(
  { name, key, type }: MetadataColumn,
  { sorted, timeZone: zone }: TablePlan,
): (row: object, parts: RecordParts) => void {
  const { format } = sorted.value
  try {
    const check = compileValueCheck(type)
    const ofFormat = key.startsWith('value.') && format.writesMetadata
    const write = ofFormat
      ? undefined
      : metadataWriter(key as WritableKey, { type, timeZone: zone })
    const cast = compileCast(type, metadataType(key, format), timeZone(zone))
    return (row, parts) => {
      try {
        const input = getField(row, name)
        const value = check(input)
        if (write) Object.assign(parts, write(value))
        else parts.metadata[key.slice('value.'.length)] = cast(value)
      } catch (error) {
        throw within(error, name)
      }
    }
  } catch (error) {
    throw within(error, name)
  }
}

/** With several topics or a pattern, each row names its own, which must be one of them. */
function topicChooser(
  { sorted: { connector }, sink }: TablePlan,
  rowsName: boolean,
): (named: string | undefined) => string {
  const listed = connector.topic ?? []
  const single =
    listed.length === 1 || (listed.length > 1 && connector.connector.endsWith('inlong'))
  if (!single && !rowsName)
    throw optionError(
      'topic',
      'the table names no single topic to write to',
      'Name one, or add the column: topic STRING METADATA.',
    )
  const pattern = sink.topicPattern === undefined ? undefined : javaPattern(sink.topicPattern)
  return (named = single ? listed[0] : undefined) => {
    if (named !== undefined && (listed.includes(named) || pattern?.test(named))) return named
    throw new RowtailError(
      'INVALID_VALUE',
      `the row's topic is ${named === undefined ? 'NULL' : `'${named}'`}, which is not among the table's`,
    )
  }
}
