// The functions whose arguments have a grammar of their own. Each becomes a call with plain arguments.
import { formatType } from '@rowtail/core'
import { readType, type TokenStream } from '@rowtail/core/internal'
import type { Expression } from '../syntax.js'
import { readUnit, textLiteral } from './parse-literal.js'

/** Reads an expression: any, or with `sum` one that stops before a comparison. */
export type ReadExpression = (sum?: boolean) => Expression

type Grammar = (
  tokens: TokenStream,
  read: ReadExpression,
  word: (text: string) => Expression,
) => Expression[]

/** Words that separate the arguments of some functions, as in `SUBSTRING(s FROM 2 FOR 3)`. */
const SEPARATORS = [',', 'FROM', 'FOR', 'PLACING']

const oneOf = (tokens: TokenStream, ...words: string[]): string | undefined =>
  words.find((word) => tokens.accept(word))

const list: Grammar = (tokens, read) => {
  const items: Expression[] = []
  if (tokens.at(')') || tokens.accept('*')) return items
  do items.push(read())
  while (oneOf(tokens, ...SEPARATORS))
  return items
}

/** Flink CDC also takes a unit in quotes. */
function readQuotedUnit(tokens: TokenStream): string | undefined {
  const { kind, text, start: at } = tokens.current
  if (kind !== 'string' || !/^(?:SECOND|MINUTE|HOUR|DAY|MONTH|YEAR)$/i.test(text)) return undefined
  tokens.refusals.push({ at, reason: 'a unit stands in quotes', fix: 'Remove them.' })
  return tokens.next().text.toUpperCase()
}

const withUnit =
  (count: number): Grammar =>
  (tokens, read, word) => [
    word(readQuotedUnit(tokens) ?? readUnit(tokens)),
    ...Array.from({ length: count }, () => (tokens.expect(count === 1 ? 'FROM' : ','), read())),
  ]

const trim: Grammar = (tokens, read, word) => {
  const side = oneOf(tokens, 'BOTH', 'LEADING', 'TRAILING')
  const first = tokens.at('FROM') ? word(' ') : read()
  return tokens.accept('FROM')
    ? [read(), first, word(side ?? 'BOTH')]
    : [first, word(' '), word(side ?? 'BOTH')]
}

/** After the text and the path, each clause is its name and its value. */
const jsonPath: Grammar = (tokens, read, word) => {
  const args = [read(), (tokens.expect(','), read())]
  while (!tokens.at(')')) {
    const wrapper = oneOf(tokens, 'WITHOUT', 'WITH')
    if (wrapper) {
      const kind =
        wrapper === 'WITH'
          ? (oneOf(tokens, 'CONDITIONAL', 'UNCONDITIONAL') ?? 'UNCONDITIONAL')
          : wrapper
      tokens.accept('ARRAY')
      tokens.expect('WRAPPER')
      args.push(word('WRAPPER'), word(kind))
    } else if (tokens.accept('RETURNING'))
      args.push(word('RETURNING'), word(formatType(readType(tokens))))
    else {
      const fallback = tokens.accept('DEFAULT') ? read() : undefined
      const behaviour = fallback
        ? 'DEFAULT'
        : tokens.accept('EMPTY')
          ? oneOf(tokens, 'ARRAY', 'OBJECT')
          : oneOf(tokens, 'NULL', 'ERROR', 'TRUE', 'FALSE', 'UNKNOWN')
      if (!behaviour) throw tokens.unexpected("')' or a clause such as RETURNING")
      tokens.expect('ON')
      const when = tokens.accept('EMPTY') ? 'EMPTY' : (tokens.expect('ERROR'), 'ERROR')
      args.push(...(fallback ? [word(`DEFAULT ${when}`), fallback] : [word(when), word(behaviour)]))
    }
  }
  return args
}

/** The first argument says whether NULL is left out. */
const jsonMembers =
  (isObject: boolean): Grammar =>
  (tokens, read, word) => {
    const args: Expression[] = []
    while (!tokens.at(')') && !tokens.at('ABSENT', 'ON') && !tokens.at('NULL', 'ON')) {
      if (args.length > 0) tokens.expect(',')
      if (isObject && !tokens.at('KEY', 'VALUE')) tokens.accept('KEY')
      args.push(read())
      if (isObject && !tokens.accept(':')) tokens.expect('VALUE')
      if (isObject) args.push(read())
    }
    const absent =
      tokens.accept('ABSENT', 'ON', 'NULL') || (!tokens.accept('NULL', 'ON', 'NULL') && !isObject)
    return [word(absent ? 'ABSENT' : ''), ...args]
  }

const GRAMMARS = new Map<string, Grammar>([
  ['EXTRACT', withUnit(1)],
  ['TIMESTAMPADD', withUnit(2)],
  ['TIMESTAMPDIFF', withUnit(2)],
  ['TIMESTAMP_DIFF', withUnit(2)],
  [
    'POSITION',
    (tokens, read, word) => [read(true), ...(tokens.expect('IN'), list(tokens, read, word))],
  ],
  ['TRIM', trim],
  ['JSON_VALUE', jsonPath],
  ['JSON_QUERY', jsonPath],
  ['JSON_EXISTS', jsonPath],
  ['JSON_OBJECT', jsonMembers(true)],
  ['JSON_ARRAY', jsonMembers(false)],
])

/** Reads a call from after its opening bracket. */
export function readCall(
  tokens: TokenStream,
  name: string,
  at: number,
  read: ReadExpression,
): Expression {
  const word = (text: string): Expression => textLiteral(text, at)
  const closed = (expression: Expression): Expression => (tokens.expect(')'), expression)
  if (name === 'CAST' || name === 'TRY_CAST') {
    const of = read()
    tokens.expect('AS')
    return closed({ kind: 'cast', at, of, type: readType(tokens), lenient: name === 'TRY_CAST' })
  }
  const grammar = GRAMMARS.get(name)
  const state = tokens.current
  try {
    const args = (grammar ?? list)(tokens, read, word)
    const unit =
      /^(?:FLOOR|CEIL|CEILING)$/.test(name) && tokens.accept('TO')
        ? word(readUnit(tokens))
        : undefined
    return closed(
      unit
        ? { kind: 'call', at, name: `${name.replace('ING', '')} TO`, args: [...args, unit] }
        : { kind: 'call', at, name, args },
    )
  } catch (error) {
    // A function with another grammar, such as COUNT(DISTINCT x), is one that Rowtail lacks.
    if (
      grammar ||
      (tokens.current.kind !== 'word' && tokens.current.kind !== 'string' && !tokens.at('=>'))
    )
      throw error
    tokens.current = state
    if (!skipBrackets(tokens)) throw error
    return { kind: 'call', at, name: `${name}(...)`, args: [] }
  }
}

/** Moves past the bracket that closes one which is open already. */
export function skipBrackets(tokens: TokenStream): boolean {
  for (let depth = 1; depth > 0; tokens.next()) {
    if (tokens.current.kind === 'end' || tokens.at(';')) return false
    depth += Number(tokens.at('(')) - Number(tokens.at(')'))
  }
  return true
}
