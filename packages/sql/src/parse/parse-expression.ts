import { limits } from '@rowtail/core'
import { didYouMean, TokenStream, tooDeep } from '@rowtail/core/internal'
import { checkHeight } from '../expression-graph.js'
import type { Expression, Formula } from '../syntax.js'
import { readCall } from './parse-call.js'
import { readLiteral, textLiteral } from './parse-literal.js'

export const USE_FLINK =
  'Rowtail maps and filters one row at a time. Use Flink for joins, aggregates and windows.'

const COMPARISONS = ['=', '<>', '!=', '<=', '>=', '<', '>']
const NEVER_NAMES = /^(?:AND|OR|SELECT|FROM|WHERE|WHEN|THEN|ELSE|AS|IS|IN|BETWEEN|LIKE)$/
const NO_BRACKETS = /^(?:CURRENT_(?:TIMESTAMP|DATE|TIME)|LOCALTIME(?:STAMP)?)$/

const call = (name: string, at: number, ...args: Expression[]): Expression => ({
  kind: 'call',
  at,
  name,
  args,
})

/** Parses one expression, such as a `WHERE` condition. */
export function parseFormula(text: string): Formula {
  const tokens = new TokenStream(text)
  const formula = readFormula(tokens)
  tokens.expectEnd(didYouMean(tokens.current.text, ['AND', 'OR', 'LIKE', 'BETWEEN']))
  return formula
}

export function readFormula(tokens: TokenStream): Formula {
  const { start } = tokens.current
  const expression = checkHeight(readExpression(tokens))
  return { expression, text: tokens.sql.slice(start, tokens.consumedTo), sql: tokens.sql }
}

/** How tightly each kind of operator binds. */
const [OR, AND, NOT, PREDICATE, SUM, PRODUCT, SIGN] = [1, 2, 3, 4, 5, 6, 7] as const

/** Reads an expression whose operators all bind at least as tightly as `least`. */
function readExpression(tokens: TokenStream, least: number = OR): Expression {
  return tokens.nested(() => {
    let left = readLiteral(tokens) ?? readPrimary(tokens)
    // A chain such as `a + b + c` nests as deeply as brackets do.
    for (let length = 0, next; (next = readOperation(tokens, left, least)); left = next) {
      if (++length > limits.nesting) throw tooDeep(next.at)
    }
    return left
  })
}

/** Applies the next operator to `left`, if there is one that binds tightly enough. */
function readOperation(
  tokens: TokenStream,
  left: Expression,
  least: number,
): Expression | undefined {
  const at = tokens.current.start
  const accept = (level: number, symbols: readonly string[]): string | undefined =>
    level >= least ? symbols.find((symbol) => tokens.accept(symbol)) : undefined
  if (tokens.accept('.')) {
    const [place, name] = [tokens.current.start, tokens.name("a field's name")]
    // A user's function may be named with its database.
    if (tokens.accept('('))
      return readCall(
        tokens,
        `${'name' in left ? left.name : ''}.${name}`.toUpperCase(),
        left.at,
        readerOf(tokens),
      )
    return { kind: 'field', at: place, of: left, name }
  }
  if (tokens.accept('[')) return call('[]', at, left, ...readList(tokens, ']'))
  for (const [level, symbols] of [
    [PRODUCT, ['*', '/', '%', '||']],
    [SUM, ['+', '-']],
    [PREDICATE, COMPARISONS],
  ] as const) {
    const operator = accept(level, symbols)
    if (operator === '!=')
      tokens.refusals.push({ at, reason: "it has no '!='", fix: "Write '<>'." })
    if (operator && tokens.at('=')) throw tokens.error("SQL compares with one '='")
    if (operator)
      return call(operator === '!=' ? '<>' : operator, at, left, readExpression(tokens, level + 1))
  }
  for (const [level, name] of [
    [AND, 'AND'],
    [OR, 'OR'],
  ] as const) {
    const args = [left]
    while (accept(level, [name])) args.push(readExpression(tokens, level + 1))
    if (args.length > 1) return { kind: 'call', at: left.at, name, args }
  }
  if (least > PREDICATE) return undefined
  const is = tokens.accept('IS')
  const negated =
    (is || ['IN', 'BETWEEN', 'LIKE', 'SIMILAR'].some((word) => tokens.at('NOT', word))) &&
    tokens.accept('NOT')
  const test = is ? readIs(tokens, left, at) : readMembership(tokens, left, at)
  return test && negated ? call('NOT', at, test) : test
}

function readIs(tokens: TokenStream, left: Expression, at: number): Expression {
  if (tokens.accept('DISTINCT', 'FROM')) return call('IS DISTINCT FROM', at, left, readSum(tokens))
  if (tokens.accept('JSON')) {
    const shape = ['VALUE', 'OBJECT', 'ARRAY', 'SCALAR'].find((candidate) =>
      tokens.accept(candidate),
    )
    return call('IS JSON', at, left, textLiteral(shape ?? 'VALUE', at))
  }
  const word = ['NULL', 'TRUE', 'FALSE', 'UNKNOWN'].find((candidate) => tokens.accept(candidate))
  if (!word) throw tokens.unexpected('NULL, TRUE, FALSE, JSON or DISTINCT FROM')
  return call(`IS ${word === 'UNKNOWN' ? 'NULL' : word}`, at, left)
}

function readMembership(tokens: TokenStream, left: Expression, at: number): Expression | undefined {
  if (tokens.accept('IN')) {
    tokens.expect('(')
    return {
      kind: 'call',
      at,
      name: 'OR',
      args: readList(tokens, ')').map((item) => call('=', item.at, left, item)),
    }
  }
  if (tokens.accept('BETWEEN')) {
    const symmetric = !tokens.accept('ASYMMETRIC') && tokens.accept('SYMMETRIC')
    const [least, most] = [readSum(tokens), (tokens.expect('AND'), readSum(tokens))]
    const between = (low: Expression, high: Expression): Expression =>
      call('AND', at, call('>=', at, left, low), call('<=', at, left, high))
    return symmetric
      ? call('OR', at, between(least, most), between(most, least))
      : between(least, most)
  }
  if (tokens.accept('OVERLAPS')) {
    const ends = [left, readSum(tokens)].flatMap((period) =>
      period.kind === 'call' && period.name === 'ROW' ? period.args : [],
    )
    return call('OVERLAPS', at, ...ends)
  }
  const matching = tokens.accept('SIMILAR', 'TO') ? 'SIMILAR TO' : tokens.accept('LIKE') && 'LIKE'
  if (!matching) return undefined
  return call(
    matching,
    at,
    left,
    readSum(tokens),
    ...(tokens.accept('ESCAPE') ? [readSum(tokens)] : []),
  )
}

function readSum(tokens: TokenStream): Expression {
  return readExpression(tokens, SUM)
}

function readerOf(tokens: TokenStream): (sum?: boolean) => Expression {
  return (sum) => readExpression(tokens, sum ? SUM : OR)
}

function readList(tokens: TokenStream, close: string): Expression[] {
  const items: Expression[] = []
  do items.push(readExpression(tokens))
  while (tokens.accept(','))
  tokens.expect(close)
  return items
}

function readPrimary(tokens: TokenStream): Expression {
  const { kind, text, start: at } = tokens.current
  if (tokens.accept('NOT')) return call('NOT', at, readExpression(tokens, NOT))
  if (tokens.accept('-')) return call('NEGATE', at, readExpression(tokens, SIGN))
  if (tokens.accept('+')) return readExpression(tokens, SIGN)
  if (tokens.accept('(')) {
    const items = readList(tokens, ')')
    return items.length === 1 ? items[0]! : { kind: 'call', at, name: 'ROW', args: items }
  }
  const word = kind === 'word' ? text.toUpperCase() : ''
  if (word === 'SELECT') throw tokens.error('a subquery is not supported', USE_FLINK)
  if (!tokens.atName() || NEVER_NAMES.test(word)) throw tokens.unexpected('a value or a column')
  const token = tokens.next()
  if (word === 'CASE') return readCase(tokens, at)
  if ((word === 'ARRAY' || word === 'MAP') && tokens.accept('['))
    return { kind: 'call', at, name: word, args: readList(tokens, ']') }
  if (tokens.accept('(')) return readCall(tokens, text.toUpperCase(), at, readerOf(tokens))
  if (NO_BRACKETS.test(word)) return call(word, at)
  if (word !== '' && word !== 'PI') tokens.bareNames.push(token)
  return { kind: 'name', at, name: text }
}

/** The arguments are each condition with its result, and then the result for all other cases. */
function readCase(tokens: TokenStream, at: number): Expression {
  const subject = tokens.at('WHEN') ? undefined : readExpression(tokens)
  const args: Expression[] = []
  do {
    tokens.expect('WHEN')
    const tests = readList(tokens, 'THEN').map((test) =>
      subject ? call('=', test.at, subject, test) : test,
    )
    args.push({ kind: 'call', at, name: 'OR', args: tests }, readExpression(tokens))
  } while (tokens.at('WHEN'))
  args.push(
    tokens.accept('ELSE')
      ? readExpression(tokens)
      : { kind: 'literal', at, value: null, type: { kind: 'NULL', nullable: true } },
  )
  tokens.expect('END')
  return { kind: 'call', at, name: 'CASE', args }
}
