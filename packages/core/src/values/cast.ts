import { encodeUtf8 } from '../bytes/utf8.js'
import { RowtailError } from '../errors.js'
import { formatShape } from '../types/format-type.js'
import {
  entryTypes,
  isBinary,
  isInteger,
  isNumeric,
  isText,
  type SqlType,
} from '../types/sql-type.js'
import { compileRowBuilder } from './build-row.js'
import { castToNumber } from './cast-to-number.js'
import { castToTemporal } from './cast-to-temporal.js'
import { castToText } from './cast-to-text.js'
import { countCharacters, sliceCharacters } from './characters.js'
import { checkLength } from './check-length.js'
import { javaTrim } from './text-to-number.js'
import type { TimeZone } from './time-zone.js'
import { invalidValue, showText } from './value-error.js'
import type { Cast, Row, Value } from './value.js'

/**
 * SQL's explicit `CAST`. It throws at once if no such cast exists, and for a value that the target
 * cannot hold, where Flink would wrap around or give NULL.
 */
export function compileCast(from: SqlType, to: SqlType, zone: TimeZone): Cast {
  if (from.kind === 'NULL' || to.kind === 'VARIANT') return (value) => value
  if (formatShape(from) === formatShape(to)) return (value) => value
  const cast = findCast(from, to, zone)
  if (cast) return (value) => (value === null ? null : cast(value))
  throw new RowtailError(
    'UNSUPPORTED_TYPE',
    `${formatShape(from)} cannot be cast to ${formatShape(to)}`,
  )
}

function findCast(from: SqlType, to: SqlType, zone: TimeZone): Cast | undefined {
  if (isNumeric(to)) return castToNumber(from, to)
  switch (to.kind) {
    case 'CHAR':
    case 'VARCHAR': {
      const toText = castToText(from, zone)
      return (value) => fitText(toText(value), to.length, to.kind === 'CHAR')
    }
    case 'BINARY':
    case 'VARBINARY':
      if (!isText(from) && !isBinary(from)) return undefined
      return (value) => {
        const bytes = typeof value === 'string' ? encodeUtf8(value) : (value as Uint8Array)
        if (to.kind === 'BINARY') checkLength(to.length)
        const fitted = new Uint8Array(
          to.kind === 'BINARY' ? to.length : Math.min(to.length, bytes.length),
        )
        fitted.set(bytes.subarray(0, fitted.length))
        return fitted
      }
    case 'BOOLEAN':
      if (isInteger(from)) return (value) => Number(value) !== 0
      return isText(from) ? (value) => textToBoolean(value as string, to) : undefined
    case 'ARRAY': {
      if (from.kind !== 'ARRAY') return undefined
      const castElement = compileCast(from.element, to.element, zone)
      return (value) => (value as Value[]).map(castElement)
    }
    case 'MAP':
    case 'MULTISET': {
      if ((from.kind !== 'MAP' && from.kind !== 'MULTISET') || from.kind !== to.kind)
        return undefined
      const [fromKey, fromItem] = entryTypes(from)
      const [toKey, toItem] = entryTypes(to)
      const castKey = compileCast(fromKey, toKey, zone)
      const castItem = compileCast(fromItem, toItem, zone)
      return (value) =>
        new Map(
          [...(value as Map<Value, Value>)].map(([key, item]) => [castKey(key), castItem(item)]),
        )
    }
    case 'ROW': {
      if (from.kind !== 'ROW' || from.fields.length !== to.fields.length) return undefined
      const casts = from.fields.map(({ type }, i) => compileCast(type, to.fields[i]!.type, zone))
      const build = compileRowBuilder(to.fields.map(({ name }) => name))
      return (value) =>
        build(from.fields.map(({ name }, i) => casts[i]!((value as Row)[name] ?? null)))
    }
    default:
      return castToTemporal(from, to, zone)
  }
}

function fitText(text: string, length: number, pad: boolean): string {
  if (!pad && text.length <= length) return text
  if (pad) checkLength(length)
  const kept = sliceCharacters(text, 0, length)
  return pad ? kept + ' '.repeat(length - countCharacters(kept)) : kept
}

function textToBoolean(text: string, type: SqlType): boolean {
  const word = javaTrim(text)
  if (/^(?:t|true|y|yes|1)$/i.test(word)) return true
  if (/^(?:f|false|n|no|0)$/i.test(word)) return false
  throw invalidValue(type, showText(text))
}
