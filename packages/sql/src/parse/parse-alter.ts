import { didYouMean, type TokenStream } from '@rowtail/core/internal'
import type { ColumnDefinition, TableStatement } from '../syntax.js'
import { readOptions } from './parse-options.js'
import { readNames, readSchema, readTableName } from './parse-schema.js'
import { readDistribution } from './parse-table.js'

/** Reads an `ALTER TABLE` from after the table's name, and gives the table as it is then. */
export function readAlteration(tokens: TokenStream, table: TableStatement): TableStatement {
  const places = new Map(table.places)
  const change = readChange(tokens, table, places)
  return { ...table, ...change, places }
}

function readChange(
  tokens: TokenStream,
  table: TableStatement,
  places: Map<string, number>,
): Partial<TableStatement> {
  const { columns, primaryKey, watermark, options } = table
  const { start } = tokens.current
  const existing = (name: string): string => {
    const names = columns.map((column) => column.name)
    if (names.includes(name)) return name
    throw tokens.error(`${table.name} has no column '${name}'`, didYouMean(name, names), start)
  }
  if (tokens.accept('SET')) return { options: { ...options, ...readOptions(tokens, places) } }
  if (tokens.accept('RESET', '(')) {
    const keys: string[] = []
    do keys.push(tokens.string("an option's name in quotes"))
    while (tokens.accept(','))
    tokens.expect(')')
    return {
      options: Object.fromEntries(Object.entries(options).filter(([key]) => !keys.includes(key))),
    }
  }
  if (tokens.accept('RENAME', 'TO')) return { name: readTableName(tokens) }
  if (tokens.accept('RENAME')) {
    const old = existing(tokens.name('a column name'))
    tokens.expect('TO')
    const fresh = tokens.name('a column name')
    const renamed = (name: string): string => (name === old ? fresh : name)
    return {
      columns: columns.map((column) => ({ ...column, name: renamed(column.name) })),
      primaryKey: primaryKey?.map(renamed),
    }
  }
  if (tokens.accept('DROP', 'WATERMARK')) return { watermark: undefined }
  if (tokens.accept('DROP', 'DISTRIBUTION')) return {}
  if (
    tokens.accept('DROP', 'PRIMARY', 'KEY') ||
    (tokens.accept('DROP', 'CONSTRAINT') && tokens.name("the constraint's name"))
  )
    return { primaryKey: undefined }
  if (tokens.accept('DROP')) {
    const dropped = (tokens.at('(') ? readNames(tokens) : [tokens.name('a column name')]).map(
      existing,
    )
    return { columns: columns.filter(({ name }) => !dropped.includes(name)) }
  }
  const adds = tokens.accept('ADD')
  if (!adds && !tokens.accept('MODIFY'))
    throw tokens.unexpected('SET, RESET, RENAME, ADD, MODIFY or DROP')
  if (tokens.accept('DISTRIBUTION')) return (readDistribution(tokens), {})

  /** The column that each is to follow. The first follows ''. */
  const moves = new Map<string, string>()
  const bracketed = tokens.accept('(')
  const given = readSchema(tokens, places, undefined, (name) => {
    if (tokens.accept('FIRST')) moves.set(name, '')
    else if (tokens.accept('AFTER')) moves.set(name, tokens.name('a column name'))
  })
  if (bracketed) tokens.expect(')')
  const result: ColumnDefinition[] = [...columns]
  for (const column of given.columns) {
    const indexOf = (name: string): number => result.findIndex((other) => other.name === name)
    if (adds && indexOf(column.name) >= 0)
      throw tokens.error(`${table.name} has a column '${column.name}' already`, undefined, start)
    const old = adds ? result.length : indexOf(existing(column.name))
    result.splice(old, 1)
    const after = moves.get(column.name)
    if (after && indexOf(after) < 0) existing(after)
    result.splice(after === undefined ? old : indexOf(after) + 1, 0, column)
  }
  return {
    columns: result,
    primaryKey: given.primaryKey ?? primaryKey,
    watermark: given.watermark ?? watermark,
  }
}
