import { encodeUtf8, type Value } from '@rowtail/core'
import { getField, isParseError, isRow, javaPattern, STRING } from '@rowtail/core/internal'
import { JsonScanner, openMessage, readUntyped } from '@rowtail/json/internal'
import { BOOLEAN, type Builder, checkCount, convert, INT, strict } from '../evaluate/operand.js'
import { signature } from './signature.js'

const ofText = (compute: (text: string) => string): Builder =>
  signature([STRING], STRING, (_, text: string) => compute(text))
const length = signature([STRING], INT, (_, text: string) => [...text].length)

const substring = signature(
  [STRING, INT, INT],
  STRING,
  (_, text: string, from: number, count: number = Infinity) => {
    const characters = [...text]
    const start = from > 0 ? from - 1 : from === 0 ? 0 : characters.length + from
    return count < 0 ? null : start < 0 ? '' : characters.slice(start, start + count).join('')
  },
  1,
)

const concat: Builder = (args, zone) => {
  checkCount(args, 1, Infinity)
  return strict(
    STRING,
    args.map((arg) => convert(arg, STRING, zone)),
    (...parts: string[]) => parts.join(''),
  )
}

const patterns = new Map<string, RegExp | undefined>()

/** A Java regular expression that may match anywhere. */
function findable(source: string): RegExp | undefined {
  if (!patterns.has(source)) {
    if (patterns.size > 100) patterns.clear()
    const whole = javaPattern(source)
    patterns.set(source, whole && new RegExp(whole.source.slice(1, -1), `${whole.flags}g`))
  }
  return patterns.get(source)
}

const scanner = new JsonScanner()

/** Follows a path such as `$.items[0].name` to a scalar. */
function jsonValue(text: string, path: string): Value {
  try {
    openMessage(scanner, encodeUtf8(text))
    let value: Value | undefined = readUntyped(scanner, 0)
    for (const [, name, quoted, index] of path.matchAll(/\.([^.[]+)|\['(.*?)'\]|\[(\d+)\]/g)) {
      if (index !== undefined) value = Array.isArray(value) ? value[+index] : null
      else value = isRow(value) ? (getField(value, name ?? quoted!) as Value) : null
    }
    return value === undefined || typeof value === 'object' ? null : String(value)
  } catch (error) {
    if (isParseError(error)) return null
    throw error
  }
}

export const texts: Readonly<Record<string, Builder>> = {
  '||': concat,
  CONCAT: concat,
  CONCAT_WS: (args, zone) => {
    checkCount(args, 2, Infinity)
    const [separator, ...parts] = args.map((arg) => convert(arg, STRING, zone).evaluate)
    return {
      type: STRING,
      evaluate(input) {
        const between = separator!(input) as string | null
        return between === null
          ? null
          : (parts.map((part) => part(input)) as (string | null)[])
              .filter((part) => part !== null)
              .join(between)
      },
    }
  },
  UPPER: ofText((text) => text.toUpperCase()),
  LOWER: ofText((text) => text.toLowerCase()),
  TRIM: ofText((text) => text.replace(/^ +|(?<! ) +$/g, '')),
  LTRIM: ofText((text) => text.replace(/^ +/, '')),
  RTRIM: ofText((text) => text.replace(/(?<! ) +$/, '')),
  CHAR_LENGTH: length,
  CHARACTER_LENGTH: length,
  SUBSTRING: substring,
  SUBSTR: substring,
  LEFT: signature([STRING, INT], STRING, (_, text: string, count: number) =>
    [...text].slice(0, Math.max(0, count)).join(''),
  ),
  RIGHT: signature([STRING, INT], STRING, (_, text: string, count: number) =>
    count > 0 ? [...text].slice(-count).join('') : '',
  ),
  REPLACE: signature(
    [STRING, STRING, STRING],
    STRING,
    (_, text: string, old: string, fresh: string) => text.replaceAll(old, () => fresh),
  ),
  POSITION: signature([STRING, STRING], INT, (_, part: string, text: string) =>
    text.includes(part) ? [...text.slice(0, text.indexOf(part))].length + 1 : 0,
  ),
  SPLIT_INDEX: signature(
    [STRING, STRING, INT],
    STRING,
    (_, text: string, by: string, index: number) => text.split(by)[index] ?? null,
  ),
  REGEXP: signature(
    [STRING, STRING],
    BOOLEAN,
    (_, text: string, source: string) => text.search(findable(source) ?? /(?!)/) >= 0,
  ),
  REGEXP_EXTRACT: signature(
    [STRING, STRING, INT],
    STRING,
    (_, text: string, source: string, group: number = 0) => {
      const [match] = text.matchAll(findable(source) ?? /(?!)/g)
      return match?.[group] ?? null
    },
    1,
  ),
  REGEXP_REPLACE: signature(
    [STRING, STRING, STRING],
    STRING,
    (_, text: string, source: string, fresh: string) => {
      const pattern = findable(source)
      return pattern ? text.replace(pattern, () => fresh) : null
    },
  ),
  JSON_VALUE: signature([STRING, STRING], STRING, (_, text: string, path: string) =>
    jsonValue(text, path),
  ),
}
