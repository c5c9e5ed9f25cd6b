import { fromBase64 } from '../bytes/base64.js'
import type { Notify } from '../codec/notice.js'
import type { SqlType } from '../types/sql-type.js'
import { javaTrim, textToDecimal, textToDouble, textToInteger } from './text-to-number.js'
import { textToDate, type TextDialect, textToTime, textToTimestamp } from './text-to-temporal.js'
import { invalidValue, showText } from './value-error.js'
import type { Value } from './value.js'

/**
 * Reads text as a scalar type, by the rules that Flink's text formats share. This is the thorough
 * path; the scanners read the usual spellings straight from bytes.
 */
export function textToValue(
  text: string,
  type: SqlType,
  dialect: TextDialect,
  notify?: Notify,
): Value {
  switch (type.kind) {
    case 'CHAR':
    case 'VARCHAR':
      return text
    case 'BOOLEAN':
      return textToBoolean(text, type, notify)
    case 'TINYINT':
    case 'SMALLINT':
    case 'INT':
    case 'BIGINT':
    case 'INTERVAL_YEAR_MONTH':
    case 'INTERVAL_DAY_TIME':
      return textToInteger(text, type)
    case 'FLOAT':
    case 'DOUBLE':
      return textToDouble(text, type)
    case 'DECIMAL':
      if (dialect === 'CSV' && javaTrim(text) !== text) {
        notify?.('NUMBER_FORM', `${showText(text)} has spaces around it`, 'fails on it')
      }
      return textToDecimal(text, type)
    case 'DATE':
      return textToDate(text, type, dialect, notify)
    case 'TIME':
      return textToTime(text, type, dialect, notify)
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
      return textToTimestamp(text, type, dialect, notify)
    case 'BINARY':
    case 'VARBINARY': {
      const bytes = fromBase64(text)
      if (!bytes) throw invalidValue(type, showText(text), 'which is not base64')
      return bytes
    }
    case 'NULL':
      return null
    default:
      throw invalidValue(type, showText(text))
  }
}

function textToBoolean(text: string, type: SqlType, notify?: Notify): boolean {
  const word = javaTrim(text).toLowerCase()
  if (word === '1') notify?.('NUMERIC_BOOLEAN', '1 was read as true', 'reads it as false')
  if (word === 'true' || word === '1') return true
  if (word === 'false' || word === '0') return false
  throw invalidValue(type, showText(text))
}
