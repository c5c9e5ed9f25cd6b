import { didYouMean, readType, TokenStream } from '@rowtail/core/internal'
import type { ColumnDefinition, TableSchema } from '../syntax.js'
import { readFormula } from './parse-expression.js'

export const MISSING_COMMA = 'Did you mean to put a comma here?'

/** Parses a column list, with any metadata, computed columns, primary key and watermark. */
export function parseSchema(text: string): TableSchema {
  const tokens = new TokenStream(text)
  const schema = readSchema(tokens, new Map())
  tokens.expectEnd()
  return schema
}

/** Reads what stands between the brackets, and notes in `places` where each column is. */
export function readSchema(
  tokens: TokenStream,
  places: Map<string, number>,
  onLike?: () => void,
  afterColumn?: (name: string) => void,
): TableSchema {
  const columns: ColumnDefinition[] = []
  let primaryKey: string[] | undefined
  let watermark: TableSchema['watermark']
  const setKey = (names: string[], at: number): void => {
    if (primaryKey) throw tokens.error('a table has one primary key', undefined, at)
    primaryKey = names
    if (!tokens.accept('NOT', 'ENFORCED'))
      tokens.refusals.push({
        at,
        reason: 'it cannot enforce a primary key',
        fix: 'Add NOT ENFORCED after it.',
      })
  }

  do {
    const { start } = tokens.current
    if (columns.length > 0 && tokens.at(')'))
      throw tokens.error(
        'a comma stands before the closing bracket',
        'Remove it.',
        tokens.consumedTo - 1,
      )
    if (acceptPrimaryKey(tokens)) setKey(readNames(tokens), start)
    else if (onLike && tokens.at('LIKE')) onLike()
    else if (tokens.accept('WATERMARK', 'FOR')) {
      if (watermark) throw tokens.error('a table has one watermark', undefined, start)
      const column = tokens.name('a column name')
      tokens.expect('AS')
      watermark = { column, formula: readFormula(tokens) }
    } else {
      const column = readColumn(tokens)
      if (columns.some(({ name }) => name === column.name))
        throw tokens.error(`'${column.name}' is declared twice`, undefined, start)
      if (acceptPrimaryKey(tokens)) setKey([column.name], start)
      columns.push(
        tokens.accept('COMMENT') ? { ...column, comment: tokens.string('a comment') } : column,
      )
      places.set(`column ${column.name}`, start)
      afterColumn?.(column.name)
    }
    if (tokens.atName()) {
      const typo = didYouMean(tokens.current.text, ['METADATA', 'VIRTUAL', 'COMMENT', 'PRIMARY'])
      const keyword = /^(?:PRIMARY|WATERMARK)$/i.test(tokens.current.text)
      throw typo && !keyword
        ? tokens.unexpected("','", typo)
        : tokens.error("expected ','", MISSING_COMMA, tokens.consumedTo)
    }
  } while (tokens.accept(','))
  return { columns, primaryKey, watermark }
}

function acceptPrimaryKey(tokens: TokenStream): boolean {
  if (!tokens.accept('CONSTRAINT')) return tokens.accept('PRIMARY', 'KEY')
  tokens.name("the constraint's name")
  tokens.expect('PRIMARY', 'KEY')
  return true
}

function readColumn(tokens: TokenStream): ColumnDefinition {
  const name = tokens.name('a column name')
  if (tokens.accept('AS')) return { kind: 'computed', name, formula: readFormula(tokens) }
  const type = readType(tokens)
  if (!tokens.accept('METADATA')) return { kind: 'physical', name, type }
  const key = tokens.accept('FROM') ? tokens.string('a metadata key in quotes') : name
  return { kind: 'metadata', name, type, key, virtual: tokens.accept('VIRTUAL') }
}

/** Reads `(a, b)`. */
export function readNames(tokens: TokenStream): string[] {
  const names: string[] = []
  tokens.expect('(')
  do names.push(tokens.name('a column name'))
  while (tokens.accept(','))
  tokens.expect(')')
  return names
}

/** Reads `table`, `database.table` or `catalog.database.table`. */
export function readTableName(tokens: TokenStream): string {
  let name = tokens.name("a table's name")
  while (tokens.at('.') || tokens.at('-')) {
    if (tokens.at('-'))
      tokens.refusals.push({
        at: tokens.current.start,
        reason: "a name has a '-'",
        fix: 'Put it in back-quotes.',
      })
    name += tokens.next().text + tokens.name("a table's name")
  }
  return name
}

/** The table with this name. Either name may leave out its catalog and database. */
export function findTable<T extends { readonly name: string }>(
  tables: readonly T[],
  name: string,
): T | undefined {
  return (
    tables.findLast((table) => table.name === name) ??
    tables.findLast((table) => table.name.endsWith(`.${name}`) || name.endsWith(`.${table.name}`))
  )
}
