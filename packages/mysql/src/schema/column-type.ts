import { type Column, RowtailError, type SqlType } from '@rowtail/core'
import { BYTES, STRING } from '@rowtail/core/internal'
import type { MysqlSettings } from '../options.js'
import type { MysqlColumn, MysqlTable } from './table.js'

/** A captured table, in Flink CDC's types. */
export interface CapturedTable {
  readonly table: readonly string[]
  readonly columns: readonly Column[]
  readonly primaryKey: readonly string[]
}

const WIDER = { tinyint: 'SMALLINT', smallint: 'INT', mediumint: 'INT', int: 'BIGINT' } as const
const SIGNED = { tinyint: 'TINYINT', smallint: 'SMALLINT', mediumint: 'INT', int: 'INT' } as const

export function isBoolean(
  { type, length, unsigned }: MysqlColumn,
  { tinyintAsBoolean }: MysqlSettings,
): boolean {
  return length === 1 && (type === 'bit' || (type === 'tinyint' && !unsigned && tinyintAsBoolean))
}

function typeOf(column: MysqlColumn, settings: MysqlSettings): SqlType | undefined {
  const { type, length = 0, scale = 0, unsigned, nullable } = column
  if (isBoolean(column, settings)) return { kind: 'BOOLEAN', nullable }
  switch (type) {
    case 'tinyint':
    case 'smallint':
    case 'mediumint':
    case 'int':
      return { kind: (unsigned ? WIDER : SIGNED)[type], nullable }
    case 'bigint':
      return unsigned
        ? { kind: 'DECIMAL', precision: 20, scale, nullable }
        : { kind: 'BIGINT', nullable }
    case 'year':
      return { kind: 'INT', nullable }
    case 'float':
    case 'double':
      return { kind: type === 'float' && length === 0 ? 'FLOAT' : 'DOUBLE', nullable }
    case 'decimal':
      return length > 38
        ? { ...STRING, nullable }
        : { kind: 'DECIMAL', precision: length, scale, nullable }
    case 'bit':
      return { kind: 'BINARY', length: Math.ceil(length / 8), nullable }
    case 'char':
    case 'varchar':
    case 'binary':
    case 'varbinary':
      return { kind: type.toUpperCase() as 'CHAR', length: Math.max(1, length), nullable }
    case 'blob':
      return { ...BYTES, nullable }
    case 'set':
      return { kind: 'ARRAY', element: STRING, nullable }
    case 'date':
      return { kind: 'DATE', nullable }
    case 'time':
    case 'datetime':
    case 'timestamp':
      return {
        kind: ({ time: 'TIME', datetime: 'TIMESTAMP', timestamp: 'TIMESTAMP_LTZ' } as const)[type],
        precision: length,
        nullable,
      }
    default:
      return /^(?:text|enum|json|geometry|uuid|inet[46])$/.test(type)
        ? { ...STRING, nullable }
        : undefined
  }
}

export function describeTable(
  { id, columns, primaryKey }: MysqlTable,
  settings: MysqlSettings,
): CapturedTable {
  const described = columns.map((column): Column => {
    const { name, comment } = column
    const type = typeOf(column, settings)
    if (type) return { name, type, ...(settings.comments && comment !== undefined && { comment }) }
    throw new RowtailError(
      'UNSUPPORTED_TYPE',
      `${id.join('.')}.${name} has the type ${column.type.toUpperCase()}, which cannot be read`,
      {
        hint: "Leave the table out with 'tables.exclude'.",
      },
    )
  })
  return { table: id, columns: described, primaryKey }
}
