import type { SqlType, Value } from '@rowtail/core'
import {
  BYTES,
  isNumeric,
  isRow,
  isText,
  parseDate,
  parseTimestamp,
  STRING,
  typeOfValue,
  VARIANT,
} from '@rowtail/core/internal'

const nullable = true
const MOST_FIELDS = 200

/**
 * The type that holds a column's values as they are, for a table whose messages describe none.
 * Text stays text here, whatever it looks like. It gives `undefined` where all the values are NULL.
 */
export function typeAsWritten(all: readonly Value[]): SqlType | undefined {
  const values = all.filter((value) => value !== null)
  const [first, ...others] = values.map(typeOfValue)
  if (!first) return undefined
  if ([first, ...others].every(isNumeric)) return typeOfNumbers(values, false) ?? VARIANT
  const isScalar = first.kind === 'BOOLEAN' || values.every((value) => typeof value === 'string')
  return isScalar && others.every((type) => type === first) ? first : VARIANT
}

/** The narrowest type that reads every value. In `text` formats, numbers and booleans are strings too. */
export function typeOfValues(all: readonly Value[], text: boolean): SqlType {
  const values = all.filter((value) => value !== null && !(text && value === ''))
  const every = (test: (value: Value) => unknown): boolean =>
    values.length > 0 && values.every(test)
  const strings = (pattern: RegExp): boolean =>
    every((value) => typeof value === 'string' && pattern.test(value))

  if (every((value) => typeof value === 'boolean') || (text && strings(/^(?:true|false)$/i)))
    return { kind: 'BOOLEAN', nullable }
  if (every((value) => value instanceof Uint8Array)) return BYTES
  if (every(Array.isArray))
    return { kind: 'ARRAY', element: typeOfValues((values as Value[][]).flat(), text), nullable }
  if (every((value) => isRow(value) || value instanceof Map)) return typeOfObjects(values, text)
  if (every((value) => typeof value === 'string' && parseDate(value) !== undefined))
    return { kind: 'DATE', nullable }
  if (strings(/^(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d$/))
    return { kind: 'TIME', precision: 0, nullable }
  return typeOfTimestamps(values) ?? typeOfNumbers(values, text) ?? STRING
}

function typeOfObjects(values: readonly Value[], text: boolean): SqlType {
  const byName = new Map<string, Value[]>()
  for (const value of values) {
    for (const [name, item] of value instanceof Map ? value : Object.entries(value as object)) {
      const key = name as string
      if (!byName.has(key)) byName.set(key, [])
      byName.get(key)!.push(item as Value)
    }
  }
  // Keys that are data, such as ids, make a map.
  const keyed =
    byName.size === 0 ||
    byName.size > MOST_FIELDS ||
    [...byName.keys()].some((name) => /^\d*$|\p{Cc}/u.test(name))
  if (keyed)
    return {
      kind: 'MAP',
      key: STRING,
      value: typeOfValues([...byName.values()].flat(), text),
      nullable,
    }
  return {
    kind: 'ROW',
    fields: [...byName].map(([name, items]) => ({ name, type: typeOfValues(items, text) })),
    nullable,
  }
}

const most = (numbers: readonly number[]): number => numbers.reduce((a, b) => Math.max(a, b), 0)

function typeOfTimestamps(values: readonly Value[]): SqlType | undefined {
  const written = values.map((value) =>
    typeof value === 'string' ? parseTimestamp(value) : undefined,
  )
  const zoned = new Set(written.map((timestamp) => timestamp && timestamp.zone !== undefined))
  if (zoned.size !== 1 || zoned.has(undefined)) return undefined
  const digits = most(values.map((value) => /\.(\d*)/.exec(value as string)?.[1]!.length ?? 0))
  return {
    kind: zoned.has(true) ? 'TIMESTAMP_LTZ' : 'TIMESTAMP',
    precision: Math.ceil(digits / 3) * 3,
    nullable,
  }
}

function typeOfNumbers(values: readonly Value[], text: boolean): SqlType | undefined {
  const types = values.map(typeOfValue)
  if (values.length === 0 || !types.every((type) => isNumeric(type) || isText(type)))
    return undefined
  const texts = values.map(String)
  const areDoubles = values.every(
    (value, at) => typeof value === 'number' || types[at]!.kind === 'DOUBLE',
  )
  if (areDoubles && types.some(({ kind }) => kind === 'DOUBLE')) return { kind: 'DOUBLE', nullable }
  // A leading zero marks a code, and not a number.
  if (!texts.every((digits) => /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(digits))) {
    return text &&
      texts.every((digits) => /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i.test(digits)) &&
      texts.some((digits) => /e/i.test(digits))
      ? { kind: 'DOUBLE', nullable }
      : undefined
  }
  const scale = most(texts.map((digits) => digits.split('.')[1]?.length ?? 0))
  const whole = most(texts.map((digits) => digits.replace(/^-|\..*/g, '').length))
  // Whole numbers in quotes, such as telephone numbers, were quoted on purpose.
  if (scale === 0 && !text && values.some((value) => typeof value === 'string')) return undefined
  if (scale === 0 && texts.every((digits) => BigInt.asIntN(64, BigInt(digits)) === BigInt(digits)))
    return { kind: 'BIGINT', nullable }
  if (whole + scale > 38) return undefined
  return { kind: 'DECIMAL', precision: whole + scale <= 14 ? 18 : 38, scale, nullable }
}
