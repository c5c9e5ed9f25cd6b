import { RowtailError, type Value } from '@rowtail/core'
import { checkLength, escapePattern, PatternProblem, showText } from '@rowtail/core/internal'
import { constantOf, type Context, type Operand } from '../evaluate/operand.js'
import { compiled, type Declaration, prepared } from './declare.js'
import { JavaRegex } from './java-regex.js'

const invalid = (what: string, why: string): RowtailError =>
  new RowtailError('INVALID_VALUE', `${showText(what)} is not valid: ${why}`)

/** A pattern's characters, each with whether the escape character stood before it. */
function unescaped(pattern: string, escape: string, escapable: string): [string, boolean][] {
  if (escape.length > 1) throw invalid(escape, 'an escape is one character')
  const characters = [...pattern]
  const result: [string, boolean][] = []
  for (let at = 0; at < characters.length; at++) {
    const isEscape = characters[at] === escape
    const character = characters[isEscape ? ++at : at]
    if (isEscape && (character === undefined || !(escapable + escape).includes(character)))
      throw invalid(pattern, `its ${escape} stands before nothing that needs an escape`)
    result.push([character!, isEscape])
  }
  return result
}

/** The stretches between the `%` signs are looked for in turn, so no pattern can backtrack for long. */
function likeTest(pattern: string, escape: string): (text: string) => boolean {
  const stretches = ['']
  for (const [character, literal] of unescaped(pattern, escape, '_%')) {
    if (character === '%' && !literal) stretches.push('')
    // As in Flink, `_` is any character but a line break.
    else
      stretches[stretches.length - 1] +=
        character === '_' && !literal ? '[^\\n\\r\\x85\\u2028\\u2029]' : escapePattern(character)
  }
  const parts = stretches.map(
    (part, at) =>
      new RegExp(at === stretches.length - 1 ? `${part}$` : part, at === 0 ? 'uy' : 'ug'),
  )
  return (text) => {
    let at = 0
    return parts.every((part) => {
      part.lastIndex = at
      const found = part.test(text)
      at = part.lastIndex
      return found
    })
  }
}

// prettier-ignore
const POSIX = new Map(Object.entries({ ALPHA: '\\p{Alpha}', UPPER: '\\p{Upper}', LOWER: '\\p{Lower}', DIGIT: '\\d', SPACE: ' ', WHITESPACE: '\\s', ALNUM: '\\p{Alnum}' }))

function similarTest(pattern: string, escape: string): (text: string) => boolean {
  let inClass = false
  const pieces = unescaped(pattern, escape, '[]()|^-+*_%?{}').map(([character, literal]) => {
    if (literal || character === '\\' || character === '$')
      return /\w/.test(character) ? character : `\\${character}`
    if (character === '[' || character === ']') inClass = character === '['
    return (!inClass && { _: '.', '%': '(?s:.*)' }[character]) || character
  })
  const source = pieces
    .join('')
    .replace(/\[:(\w+):\]/g, (whole, name: string) => POSIX.get(name.toUpperCase()) ?? whole)
  try {
    const regex = new JavaRegex(source, true)
    return (text) => regex.first(text) !== null
  } catch (error) {
    throw error instanceof PatternProblem ? invalid(pattern, error.message) : error
  }
}

/** There is no escape character unless one is named: a backslash stands for itself. */
function matcher(
  compile: typeof likeTest,
): (context: Context, args: readonly Operand[]) => (...values: string[]) => boolean {
  return (_, [, pattern, escape]) => {
    const tests = compiled(escape, (sign) => compiled(pattern, (text) => compile(text, sign)))
    const usual = escape ? undefined : tests('')
    return (text, source, sign) => (usual ?? tests(sign))(source)(text)
  }
}

/** `otherwise` is the answer for a pattern that is not valid. */
function regexFunction(
  signature: string,
  compute: (regex: JavaRegex, text: string, more: never, context: Context) => Value,
  otherwise: Value = null,
  usualGroup?: number,
): Declaration {
  return prepared(signature, (context, [, pattern, group]) => {
    const regexOf = compiled(pattern, (source) => JavaRegex.orNone(source, context))
    const [source, number] = [constantOf(pattern), group ? constantOf(group) : usualGroup]
    if (typeof source === 'string' && typeof number === 'number')
      regexOf(source)?.checkGroup(number)
    return (text: string, given: string, more = usualGroup) => {
      const regex = regexOf(given)
      return regex ? compute(regex, text, more as never, context) : otherwise
    }
  })
}

function allMatches(regex: JavaRegex, text: string, { differs }: Context): RegExpExecArray[] {
  const matches = regex.all(text)
  if (matches.some((match) => match[0] === '' && text.codePointAt(match.index)! > 0xffff))
    differs('after an empty match, Flink cuts a character such as an emoji in two')
  return matches
}

function replaceAll(regex: JavaRegex, text: string, fresh: string, context: Context): string {
  let [result, at] = ['', 0]
  for (const match of allMatches(regex, text, context)) {
    result += text.slice(at, match.index) + fresh
    checkLength(result.length)
    at = match.index + match[0].length
  }
  return result + text.slice(at)
}

export const patterns: readonly Declaration[] = [
  prepared('LIKE(STRING, STRING, STRING?): BOOLEAN', matcher(likeTest)),
  prepared('SIMILAR TO(STRING, STRING, STRING?): BOOLEAN', matcher(similarTest)),
  prepared('REGEXP(STRING, STRING): BOOLEAN', (context, [, pattern]) => {
    const regexOf = compiled(pattern, (source) => JavaRegex.orNone(source, context))
    return (text: string, source: string) => source !== '' && Boolean(regexOf(source)?.first(text))
  }),
  regexFunction(
    'REGEXP_COUNT(STRING, STRING): INT',
    (regex, text, _, context) => allMatches(regex, text, context).length,
  ),
  regexFunction(
    'REGEXP_INSTR(STRING, STRING): INT',
    (regex, text) => (regex.first(text)?.index ?? -1) + 1,
  ),
  regexFunction(
    'REGEXP_SUBSTR(STRING, STRING): STRING',
    (regex, text) => regex.first(text)?.[0] ?? null,
  ),
  regexFunction('REGEXP_REPLACE(STRING, STRING, STRING): STRING', replaceAll),
  regexFunction(
    'REGEXP_EXTRACT(STRING, STRING, INT?): STRING',
    (regex, text, group: number) =>
      ((match) => match && regex.group(match, group))(regex.first(text)),
    null,
    0,
  ),
  regexFunction(
    'REGEXP_EXTRACT_ALL(STRING, STRING, INT?): ARRAY<STRING>',
    (regex, text, group: number, context) =>
      group < 0 || group > regex.groups
        ? null
        : allMatches(regex, text, context).map((match) => regex.group(match, group)),
    null,
    1,
  ),
  prepared(
    'STR_TO_MAP(STRING, STRING?, STRING?): MAP<STRING, STRING>',
    (context, [, between, within]) => {
      const [pairs, halves] = [between, within].map((arg) =>
        compiled(arg, (source) => JavaRegex.orNone(source, context)),
      )
      return (text: string, comma = ',', equals = '=') => {
        const [outer, inner] = [pairs!(comma), halves!(equals)]
        if (text === '') return new Map()
        if (!outer || !inner)
          throw invalid(outer ? equals : comma, 'a separator is a regular expression')
        for (const regex of [outer, inner]) allMatches(regex, text, context)
        return new Map(
          outer
            .split(text)
            .map((pair) => ((own) => [own[0]!, own[1] ?? null])(inner.split(pair, 2))),
        )
      }
    },
  ),
]
