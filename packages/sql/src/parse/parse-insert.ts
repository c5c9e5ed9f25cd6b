import { TokenStream } from '@rowtail/core/internal'
import type { Formula, InsertStatement, SelectItem } from '../syntax.js'
import { readFormula, USE_FLINK } from './parse-expression.js'
import { readNames, readTableName } from './parse-schema.js'

const BEYOND =
  /^(?:JOIN|LEFT|RIGHT|FULL|INNER|CROSS|NATURAL|GROUP|HAVING|ORDER|LIMIT|UNION|EXCEPT|INTERSECT|WINDOW|MATCH_RECOGNIZE|OVER|DISTINCT|TABLE|WITH|FOR)$/i
const NEXT_STATEMENT = /^(?:FROM|WHERE|INSERT|CREATE|SET|END)$/i

/** Reads an `INSERT` from its second word on. */
export function readInsert(tokens: TokenStream): InsertStatement {
  tokens.expect('INTO')
  const at = tokens.current.start
  const target = readTableName(tokens)
  const columns = tokens.at('(') && !tokens.at('(', 'SELECT') ? readNames(tokens) : undefined
  const bracketed = tokens.accept('(')
  const query = tokens.accept('VALUES') ? readValues(tokens) : readSelect(tokens)
  if (bracketed) tokens.expect(')')
  return { at, target, columns, query }
}

function readValues(tokens: TokenStream): InsertStatement['query'] {
  const rows: Formula[][] = []
  do {
    const row: Formula[] = []
    tokens.accept('ROW')
    tokens.expect('(')
    do row.push(readFormula(tokens))
    while (tokens.accept(','))
    tokens.expect(')')
    rows.push(row)
  } while (tokens.accept(','))
  return { kind: 'values', rows }
}

function refuseBeyond(tokens: TokenStream, symbols: readonly string[] = []): void {
  const { kind, text } = tokens.current
  const symbol = symbols.some((candidate) => tokens.at(candidate))
  if (!symbol && (kind !== 'word' || !BEYOND.test(text))) return
  throw tokens.error(
    `${symbol ? 'a join or a subquery' : text.toUpperCase()} is not supported`,
    USE_FLINK,
  )
}

function readAlias(tokens: TokenStream): string | undefined {
  refuseBeyond(tokens)
  const bare =
    tokens.current.kind === 'name' || (tokens.atName() && !NEXT_STATEMENT.test(tokens.current.text))
  return tokens.accept('AS') || bare ? tokens.name('a name') : undefined
}

/** Parses what would stand between `SELECT` and `FROM`. */
export function parseSelectItems(text: string): SelectItem[] {
  const tokens = new TokenStream(text)
  const items = readSelectItems(tokens)
  tokens.expectEnd()
  return items
}

function readSelectItems(tokens: TokenStream): SelectItem[] {
  if (tokens.at('DISTINCT')) refuseBeyond(tokens)
  const items: SelectItem[] = []
  do {
    const star =
      tokens.accept('*') ||
      (tokens.atName() && tokens.accept(tokens.current.text.toUpperCase(), '.', '*'))
    items.push({ formula: star ? undefined : readFormula(tokens), alias: readAlias(tokens) })
  } while (tokens.accept(','))
  return items
}

function readSelect(tokens: TokenStream): InsertStatement['query'] {
  refuseBeyond(tokens)
  tokens.expect('SELECT')
  const items = readSelectItems(tokens)
  if (
    !tokens.at('FROM') &&
    items.every(({ formula }) => formula) &&
    (tokens.at(';') || tokens.current.kind === 'end')
  ) {
    return { kind: 'values', rows: [items.map(({ formula }) => formula!)] }
  }
  tokens.expect('FROM')
  refuseBeyond(tokens, ['('])
  const from = readTableName(tokens)
  const alias = readAlias(tokens)
  refuseBeyond(tokens, [','])
  const where = tokens.accept('WHERE') ? readFormula(tokens) : undefined
  refuseBeyond(tokens)
  return { kind: 'select', items, from, alias, where }
}
