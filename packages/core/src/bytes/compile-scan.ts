import type { SqlType } from '../types/sql-type.js'
import { integerBound } from '../values/text-to-number.js'
import type { TextDialect } from '../values/text-to-temporal.js'
import type { Value } from '../values/value.js'
import type { ByteCursor } from './byte-cursor.js'
import { scanDecimal, scanDouble, scanFloat, scanInteger, scanLong } from './scan-number.js'
import { scanDate, scanTime, scanTimestamp } from './scan-temporal.js'

/** Reads a value in its usual spelling, or gives `undefined` and leaves the cursor where it was. */
export type ValueScan = (cursor: ByteCursor) => Value | undefined

const TRUE = 0x74727565
const FALS = 0x66616c73

function scanBoolean(cursor: ByteCursor): boolean | undefined {
  const word = cursor.view.getInt32(cursor.position)
  if (word !== TRUE && (word !== FALS || cursor.bytes[cursor.position + 4] !== 101))
    return undefined
  cursor.position += word === TRUE ? 4 : 5
  return word === TRUE
}

/** The fast reader for a type, if it has one. It agrees with `textToValue` wherever it answers. */
export function compileScan(type: SqlType, dialect: TextDialect): ValueScan | undefined {
  switch (type.kind) {
    case 'BOOLEAN':
      return scanBoolean
    case 'TINYINT':
    case 'SMALLINT':
    case 'INT': {
      const bound = integerBound(type)
      return (cursor) => scanInteger(cursor, bound)
    }
    case 'BIGINT':
      return scanLong
    case 'FLOAT':
      return scanFloat
    case 'DOUBLE':
      return scanDouble
    case 'DECIMAL': {
      const { precision, scale } = type
      return (cursor) => scanDecimal(cursor, precision, scale)
    }
    case 'DATE':
      return scanDate
    case 'TIME': {
      const { precision } = type
      // A fraction that Flink's JSON formats would drop needs a notice.
      const mostDigits = dialect === 'CSV' ? precision : 0
      return (cursor) => scanTime(cursor, precision, mostDigits)
    }
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ': {
      const { precision } = type
      const separator = (dialect === 'ISO-8601' ? 'T' : ' ').charCodeAt(0)
      const instant = type.kind === 'TIMESTAMP_LTZ'
      return (cursor) => scanTimestamp(cursor, precision, separator, instant)
    }
    default:
      return undefined
  }
}
