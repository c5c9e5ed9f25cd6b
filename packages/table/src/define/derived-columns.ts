import {
  type Column,
  type DecodedMessage,
  type Format,
  type KafkaRecord,
  type Notice,
  parseType,
  type Row,
  RowtailError,
  type SqlType,
  type Value,
} from '@rowtail/core'
import { compileCast, didYouMean, timeZone, within } from '@rowtail/core/internal'
import { metadataExtractor, type MetadataKey, metadataTypes } from '@rowtail/metadata'
import { type ColumnDefinition, compileExpression, rowScope, type TableSchema } from '@rowtail/sql'

/** A column whose value is not in the key or the value. */
export interface DerivedColumn extends Column {
  valueOf(record: KafkaRecord, message: DecodedMessage, row: Row): Value
}

export interface Derivation {
  readonly format: Format
  readonly timeZone: string | undefined
  readonly onUnknownFunction: ((column: string, name: string) => void) | undefined
  readonly onNotice: (notice: Notice) => void
}

/** The metadata columns, and then the computed ones, which may use them. */
export function deriveColumns({ columns }: TableSchema, derivation: Derivation): DerivedColumn[] {
  const stored = columns.filter((column) => column.kind !== 'computed')
  const metadata = stored.flatMap((column) =>
    column.kind === 'metadata' ? [metadataColumn(column, derivation)] : [],
  )
  const computed = columns.flatMap(({ name, ...column }): DerivedColumn[] => {
    if (column.kind !== 'computed') return []
    const { onUnknownFunction } = derivation
    const { type, evaluate } = compileExpression(column.formula, rowScope(stored), {
      timeZone: derivation.timeZone,
      onDifference: (message) => derivation.onNotice({ code: 'EXPRESSION', column: name, message }),
      onUnknownFunction: onUnknownFunction && ((unknown) => onUnknownFunction(name, unknown)),
    })
    return [{ name, type, valueOf: (_record, _message, row) => evaluate(row) }]
  })
  return [...metadata, ...computed]
}

/** The type of a metadata key of the connector, or of the value's format under `value.`. */
export function metadataType(key: string, format: Format): SqlType {
  const all = new Map([
    ...Object.entries(metadataTypes),
    ...Object.entries(format.metadata).map(([name, type]) => [`value.${name}`, type] as const),
  ])
  const type = all.get(key)
  if (type !== undefined) return parseType(type)
  const hint =
    didYouMean(key, all.keys()) ??
    didYouMean(`value.${key}`, all.keys()) ??
    `It has: ${[...all.keys()].join(', ')}.`
  throw new RowtailError('INVALID_SQL', `a ${format.name} table has no metadata '${key}'`, { hint })
}

function metadataColumn(
  { name, type, key }: ColumnDefinition & { kind: 'metadata' },
  derivation: Derivation,
): DerivedColumn {
  try {
    const own = metadataType(key, derivation.format)
    if (!key.startsWith('value.')) {
      return {
        name,
        type,
        valueOf: metadataExtractor(key as MetadataKey, { type, timeZone: derivation.timeZone }),
      }
    }
    const cast = compileCast(own, type, timeZone(derivation.timeZone))
    const formatKey = key.slice('value.'.length)
    return { name, type, valueOf: (_, message) => cast(message.metadata[formatKey] ?? null) }
  } catch (error) {
    throw within(error, name)
  }
}
