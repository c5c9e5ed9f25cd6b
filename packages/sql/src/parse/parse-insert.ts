import { RowtailError } from '@rowtail/core'
import { TokenStream } from '@rowtail/core/internal'
import type {
  Formula,
  InsertStatement,
  Query,
  Select,
  SelectItem,
  TableStatement,
  ViewStatement,
} from '../syntax.js'
import { mergeView, namedItems } from './merge-view.js'
import { readFormula, USE_FLINK } from './parse-expression.js'
import { readOptionsHint } from './parse-options.js'
import { findTable, readNames, readTableName } from './parse-schema.js'

/** What the statements so far have defined. */
export interface Defined {
  readonly tables: readonly TableStatement[]
  readonly views: readonly ViewStatement[]
}

const BEYOND =
  /^(?:JOIN|LEFT|RIGHT|FULL|INNER|CROSS|NATURAL|GROUP|HAVING|ORDER|LIMIT|UNION|EXCEPT|INTERSECT|WINDOW|MATCH_RECOGNIZE|OVER|DISTINCT|TABLE|LATERAL|UNNEST|FOR|OVERWRITE|PARTITION|FILTER)$/i
const NEXT_STATEMENT = /^(?:FROM|WHERE|INSERT|CREATE|SET|END)$/i

/** Reads an `INSERT` from its second word on. */
export function readInsert(tokens: TokenStream, defined: Defined): InsertStatement {
  refuseBeyond(tokens)
  tokens.expect('INTO')
  const at = tokens.current.start
  const target = readTableName(tokens)
  const options = readOptionsHint(tokens)
  refuseBeyond(tokens)
  const columns =
    tokens.at('(') && !tokens.at('(', 'SELECT') && !tokens.at('(', 'WITH')
      ? readNames(tokens)
      : undefined
  return { at, target, columns, options, query: readQuery(tokens, defined) }
}

/** Reads `VALUES` or a `SELECT`, with any `WITH` before it. */
export function readQuery(tokens: TokenStream, defined: Defined): Query {
  return tokens.nested(() => {
    if (tokens.accept('(')) {
      const query = readQuery(tokens, defined)
      tokens.expect(')')
      refuseBeyond(tokens)
      return query
    }
    if (!tokens.accept('WITH'))
      return tokens.accept('VALUES') ? readValues(tokens) : readSelect(tokens, defined)
    const views = [...defined.views]
    do
      views.push({
        name: tokens.name('a name'),
        query: readViewQuery(tokens, { ...defined, views }),
      })
    while (tokens.accept(','))
    return readQuery(tokens, { ...defined, views })
  })
}

/** Reads what follows a view's name. Each item of the result has a name. */
export function readViewQuery(tokens: TokenStream, defined: Defined): Select {
  const names = tokens.at('(') ? readNames(tokens) : undefined
  if (tokens.accept('COMMENT')) tokens.string('a comment')
  tokens.expect('AS')
  const { start } = tokens.current
  const query = readNamedQuery(tokens, defined)
  if (names && names.length !== query.items.length)
    throw tokens.error(
      `there are ${names.length} names for ${query.items.length} columns`,
      undefined,
      start,
    )
  return {
    ...query,
    items: query.items.map((item, index) => ({ ...item, alias: names?.[index] ?? item.alias })),
  }
}

export function readNamedQuery(tokens: TokenStream, defined: Defined): Select {
  const { start } = tokens.current
  const query = readQuery(tokens, defined)
  if (query.kind === 'values')
    throw tokens.error('a query with no table is not supported here', USE_FLINK, start)
  const table = findTable(defined.tables, query.from)
  if (!table)
    throw tokens.error(
      `the script has no table '${query.from}'`,
      'Put its CREATE TABLE before this.',
      start,
    )
  return {
    ...query,
    items: namedItems(
      query.items,
      table.columns.map(({ name }) => name),
      tokens.sql,
      start,
    ),
  }
}

function readValues(tokens: TokenStream): Query {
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

function refuseBeyond(tokens: TokenStream): void {
  const { kind, text } = tokens.current
  if (kind !== 'word' || !BEYOND.test(text)) return
  const name = /^(?:LEFT|RIGHT|FULL|INNER|CROSS|NATURAL)$/i.test(text)
    ? 'JOIN'
    : text.toUpperCase().replace(/^(?:GROUP|ORDER)$/, '$& BY')
  throw tokens.error(
    `${name === 'TABLE' ? 'a window or a table function' : name} is not supported`,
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
    const first = tokens.current
    const star = tokens.accept('*') || (tokens.atName() && tokens.next() && tokens.accept('.', '*'))
    if (!star) tokens.current = first
    items.push({ formula: star ? undefined : readFormula(tokens), alias: readAlias(tokens) })
  } while (tokens.accept(','))
  return items
}

function readSelect(tokens: TokenStream, defined: Defined): Query {
  refuseBeyond(tokens)
  tokens.expect('SELECT')
  tokens.accept('ALL')
  const items = readSelectItems(tokens)
  if (items.every(({ formula }) => formula) && (tokens.at(';') || tokens.current.kind === 'end'))
    return { kind: 'values', rows: [items.map(({ formula }) => formula!)] }
  tokens.expect('FROM')
  refuseBeyond(tokens)
  const { start } = tokens.current
  const subquery = tokens.at('(') ? readNamedQuery(tokens, defined) : undefined
  const from = subquery ? '' : readTableName(tokens)
  const hinted = readOptionsHint(tokens)
  const alias = readAlias(tokens)
  const options = hinted ?? readOptionsHint(tokens)
  if (tokens.at(',')) throw tokens.error('JOIN is not supported', USE_FLINK)
  refuseBeyond(tokens)
  const where = tokens.accept('WHERE') ? readFormula(tokens) : undefined
  refuseBeyond(tokens)
  const select = { kind: 'select', items, from, alias, where, options } as const
  const view = subquery ?? findTable(defined.views, from)?.query
  if (view instanceof RowtailError) throw view
  if (view && options)
    throw tokens.error('an OPTIONS hint needs a table, and this is a view', undefined, start)
  return view ? mergeView(select, view as Select, tokens.sql, start) : select
}
