import { encodeUtf8, RowtailError } from '@rowtail/core'
import {
  checkLength,
  countCharacters,
  isInteger,
  isNumeric,
  isParseError,
  isText,
  joinTexts,
  offsetOfCharacter,
  reverseCharacters,
  sliceCharacters,
  STRING,
  textToDouble,
} from '@rowtail/core/internal'
import { convert, unify } from '../evaluate/convert.js'
import {
  BOOLEAN,
  type Builder,
  constantOf,
  type Context,
  DOUBLE,
  strict,
} from '../evaluate/operand.js'
import { type Declaration, plain, prepared, special } from './declare.js'

/** Some of Flink's functions count UTF-16 units. Half a character becomes `?` in a record. */
const mended = (text: string): string => text.replace(/\p{Surrogate}/gu, '?')

/** A function that counts in UTF-16, as Flink's does, and so may cut a character in two. */
const cutting = (signature: string, compute: (...values: never[]) => string | null): Declaration =>
  prepared(signature, ({ differs }) => (...values: never[]) => {
    const text = compute(...values)
    if (text === null || mended(text) === text) return text
    differs('Flink cuts a character such as an emoji in two')
    return mended(text)
  })

function substring(text: string, from: number, count: number = Infinity): string | null {
  const start = from > 0 ? from - 1 : from === 0 ? 0 : countCharacters(text) + from
  if (count < 0 || from >= 2 ** 31 || (count >= 2 ** 31 && count !== Infinity)) return null
  return start < 0 ? '' : sliceCharacters(text, start, count)
}

const trimmer =
  (side: string, { differs }: Context) =>
  (text: string, set = ' ') => {
    if (/^ ./s.test(set))
      differs('Flink may trim only spaces where the characters to trim start with one')
    if (set === '') differs('Flink may fail where there are no characters to trim')
    return trim(text, set, side)
  }

function trim(text: string, set: string, side: string): string {
  const unwanted = new Set(set)
  // These become the start of the first character that is kept, and the end of the last.
  let start: number | undefined
  let end = 0
  let at = 0
  for (const character of text) {
    if (!unwanted.has(character)) {
      start ??= at
      end = at + character.length
    }
    at += character.length
  }
  if (start === undefined) return ''
  return text.slice(side === 'TRAILING' ? 0 : start, side === 'LEADING' ? text.length : end)
}

/** Counts characters from 1. It is 0 where the part is not found. */
function locate(part: string, text: string, from = 1): number {
  if (part === '') return 1
  const skipped = offsetOfCharacter(text, from - 1)
  const at = text.indexOf(part, skipped)
  return at < 0 ? 0 : countCharacters(text.slice(0, at)) + 1
}

function instr(text: string, part: string, from = 1, nth = 1): number {
  if (nth <= 0) throw new RowtailError('INVALID_VALUE', 'the appearance to find must be 1 or more')
  if (from < 0) {
    const mirrored = instr(reverseCharacters(text), reverseCharacters(part), -from, nth)
    return mirrored && countCharacters(text) + 2 - mirrored - countCharacters(part)
  }
  let found = from && locate(part, text, from)
  for (let count = 1; count < nth && found > 0 && part !== ''; count++)
    found = locate(part, text, found + 1)
  return found
}

const pad = (side: 'padStart' | 'padEnd') => (text: string, length: number, filler: string) =>
  length < 0 || filler === ''
    ? null
    : (checkLength(length), text[side](length, filler).slice(0, length))

function overlay(
  text: string,
  fresh: string,
  start: number,
  length: number = fresh.length,
): string {
  if (start <= 0 || start > text.length) return text
  // Flink drops the rest where only one character of it would be left.
  return (
    text.slice(0, start - 1) +
    fresh +
    (length > 0 && start + length <= text.length ? text.slice(start - 1 + length) : '')
  )
}

const pieces = (text: string, separator: string | RegExp): string[] =>
  text === '' ? [] : text.split(separator)

/** An empty separator is any white space of Java's. */
// eslint-disable-next-line no-control-regex
const WHITE_SPACE = /[\t-\r\x1c-\x20\u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000]/

function isDouble(text: string): boolean {
  try {
    return textToDouble(text, DOUBLE) !== undefined
  } catch (error) {
    if (!isParseError(error)) throw error
    return /^\p{Nd}{1,18}$/u.test(text) || error.reason.endsWith('out of range')
  }
}

/** These are FALSE for NULL. */
function classifier(
  ofText: (text: string) => boolean,
  ofType: (type: Parameters<typeof isText>[0]) => boolean,
): Builder {
  return ([arg], { differs }) => ({
    type: BOOLEAN,
    evaluate(input) {
      const value = arg!.evaluate(input)
      if (value === null && ofType(arg!.type))
        differs('Flink takes a number that is NULL for a number')
      return value !== null && (isText(arg!.type) ? ofText(value as string) : ofType(arg!.type))
    },
  })
}

const concatWith: Builder = ([separator, ...parts]) => ({
  type: STRING,
  evaluate(input) {
    const between = separator!.evaluate(input) as string | null
    return between === null
      ? null
      : joinTexts(
          parts.flatMap((part) => (part.evaluate(input) as string | null) ?? []),
          between,
        )
  },
})

const translate: Builder = (args) => ({
  type: STRING,
  evaluate(input) {
    const [text = null, from, to] = args.map((arg) => arg.evaluate(input) as string | null)
    const [old, fresh] = [[...(from ?? '')], [...(to ?? '')]]
    return (
      text &&
      text.replace(/[^]/gu, (character) =>
        old.includes(character) ? (fresh[old.indexOf(character)] ?? '') : character,
      )
    )
  },
})

const elt: Builder = ([index, ...given], context) => {
  const choices = unify(given, context)

  return {
    type: choices[0]!.type,
    evaluate: (input) => choices[(index!.evaluate(input) as number) - 1]?.evaluate(input) ?? null,
  }
}

export const texts: readonly Declaration[] = [
  plain('CONCAT(STRING, STRING...): STRING', (...parts: string[]) => joinTexts(parts)),
  plain('||(STRING, STRING): STRING', (left: string, right: string) => {
    checkLength(left.length + right.length)
    return left + right
  }),
  special('CONCAT_WS(STRING, STRING, STRING...): STRING', concatWith),
  plain('UPPER(STRING): STRING', (text: string) => text.toUpperCase()),
  plain('LOWER(STRING): STRING', (text: string) => text.toLowerCase()),
  plain('INITCAP(STRING): STRING', (text: string) =>
    text.replace(/[a-zA-Z\d]+/g, (word) => word[0]!.toUpperCase() + word.slice(1).toLowerCase()),
  ),
  // The parser puts the text first, and then the characters and the side.
  special(
    'TRIM([BOTH|LEADING|TRAILING] [STRING] FROM STRING): STRING',
    ([text, set, side], context) => {
      if (!isText(text!.type)) context.refuses('it takes a STRING')
      const args = [text!, ...(set ? [set] : [])].map((arg) => convert(arg, STRING, context))
      return strict(
        STRING,
        args,
        trimmer((constantOf(side) as string | undefined) ?? 'BOTH', context),
      )
    },
  ),
  prepared('BTRIM(STRING, STRING?): STRING', (context) => trimmer('BOTH', context)),
  prepared('LTRIM(STRING, STRING?): STRING', (context) => trimmer('LEADING', context)),
  prepared('RTRIM(STRING, STRING?): STRING', (context) => trimmer('TRAILING', context)),
  plain('CHAR_LENGTH|CHARACTER_LENGTH(STRING): INT', countCharacters),
  plain('SUBSTRING|SUBSTR(STRING, INT, INT?): STRING', substring),
  plain('LEFT(STRING, INT): STRING', (text: string, count: number) =>
    sliceCharacters(text, 0, count),
  ),
  plain('RIGHT(STRING, INT): STRING', (text: string, count: number) =>
    count > 0 ? sliceCharacters(text, countCharacters(text) - count) : '',
  ),
  cutting('LPAD(STRING, INT, STRING): STRING', pad('padStart')),
  cutting('RPAD(STRING, INT, STRING): STRING', pad('padEnd')),
  plain(
    'REPEAT(STRING, INT): STRING',
    (text: string, count: number) => (
      checkLength(text.length * count),
      text.repeat(Math.max(0, count))
    ),
  ),
  plain('REVERSE(STRING): STRING', reverseCharacters),
  cutting('REPLACE(STRING, STRING, STRING): STRING', (text: string, old: string, fresh: string) => {
    let { length } = text
    return text.replaceAll(old, () => {
      length += fresh.length - old.length
      checkLength(length)
      return fresh
    })
  }),
  cutting('OVERLAY(STRING, STRING, INT, INT?): STRING', overlay),
  special('TRANSLATE(STRING, STRING, STRING): STRING', translate),
  plain('POSITION|LOCATE(STRING, STRING, INT?): INT', locate),
  plain('INSTR(STRING, STRING, INT?, INT?): INT', instr),
  plain('STARTSWITH(STRING, STRING): BOOLEAN', (text: string, start: string) =>
    text.startsWith(start),
  ),
  plain('ENDSWITH(STRING, STRING): BOOLEAN', (text: string, end: string) => text.endsWith(end)),
  plain('STARTSWITH(BYTES, BYTES): BOOLEAN', (bytes: Uint8Array, start: Uint8Array) =>
    start.every((byte, at) => bytes[at] === byte),
  ),
  plain('ENDSWITH(BYTES, BYTES): BOOLEAN', (bytes: Uint8Array, end: Uint8Array) =>
    end.every((byte, at) => bytes[bytes.length - end.length + at] === byte),
  ),
  plain('SPLIT(STRING, STRING): ARRAY<STRING>', (text: string, by: string) =>
    pieces(text, by).map(mended),
  ),
  plain(
    'SPLIT_INDEX(STRING, STRING, INT): STRING',
    (text: string, by: string, index: number) => pieces(text, by || WHITE_SPACE)[index] ?? null,
  ),
  plain('SPLIT_INDEX(STRING, INT, INT): STRING', (text: string, code: number, index: number) =>
    code < 1 || code > 255 ? null : (pieces(text, String.fromCharCode(code))[index] ?? null),
  ),
  // The first byte of its UTF-8, with a sign.
  plain(
    'ASCII(STRING): INT',
    (text: string) => ((encodeUtf8(/^[^]?/u.exec(text)![0])[0] ?? 0) << 24) >> 24,
  ),
  plain('CHR(BIGINT): STRING', (code: bigint) =>
    code < 0n ? '' : String.fromCharCode(Number(code & 255n)),
  ),
  special('ELT(INT, T, T...): T', elt),
  special(
    'IS_DECIMAL(T): BOOLEAN',
    classifier(isDouble, (type) => isNumeric(type) && type.kind !== 'DECIMAL'),
  ),
  special(
    'IS_DIGIT(T): BOOLEAN',
    classifier((text) => /^\p{Nd}+$/u.test(text) && !/[^\0-\uffff]/u.test(text), isInteger),
  ),
  special(
    'IS_ALPHA(T): BOOLEAN',
    classifier(
      (text) => /^\p{L}+$/u.test(text) && !/[^\0-\uffff]/u.test(text),
      () => false,
    ),
  ),
  plain('UUID(): STRING', () => crypto.randomUUID()),
]
