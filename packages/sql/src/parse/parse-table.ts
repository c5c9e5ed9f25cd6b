import { didYouMean, type TokenStream } from '@rowtail/core/internal'
import type { TableSchema, TableStatement } from '../syntax.js'
import { readOptions } from './parse-options.js'
import { findTable, readNames, readSchema, readTableName } from './parse-schema.js'

const PARTS = [
  'ALL',
  'CONSTRAINTS',
  'GENERATED',
  'METADATA',
  'OPTIONS',
  'PARTITIONS',
  'WATERMARKS',
  'DISTRIBUTION',
]

interface Like {
  readonly base: TableStatement
  /** What the clause says of each part. */
  readonly rules: ReadonlyMap<string, string>
  readonly at: number
}

/** Reads a `CREATE TABLE` from its name on. */
export function readTable(tokens: TokenStream, earlier: readonly TableStatement[]): TableStatement {
  const places = new Map([['', tokens.current.start]])
  const name = readTableName(tokens)
  let like: Like | undefined
  const onLike = (): void => void (like = readLike(tokens, earlier))
  let schema: TableSchema = { columns: [], primaryKey: undefined, watermark: undefined }
  if (tokens.accept('(')) {
    schema = readSchema(tokens, places, onLike)
    tokens.expect(')')
  }
  if (tokens.accept('COMMENT')) tokens.string('a comment')
  if (tokens.accept('DISTRIBUTED')) readDistribution(tokens)
  if (tokens.accept('PARTITIONED', 'BY')) readNames(tokens)
  const options = tokens.accept('WITH') ? readOptions(tokens, places) : {}
  if (tokens.at('LIKE')) onLike()
  const table = { name, ...schema, options, places }
  return like ? applyLike(tokens, table, like) : table
}

/** Buckets are for other connectors' sinks, so nothing of them is kept. */
export function readDistribution(tokens: TokenStream): void {
  if (tokens.accept('BY')) {
    if (!tokens.accept('HASH')) tokens.accept('RANGE')
    readNames(tokens)
  }
  if (!tokens.accept('INTO')) return
  if (tokens.current.kind !== 'number') throw tokens.unexpected('a number of buckets')
  tokens.next()
  tokens.expect('BUCKETS')
}

function readLike(tokens: TokenStream, earlier: readonly TableStatement[]): Like {
  tokens.expect('LIKE')
  const at = tokens.current.start
  const name = readTableName(tokens)
  const base = findTable(earlier, name)
  if (!base) {
    const hint =
      didYouMean(
        name,
        earlier.map((table) => table.name),
      ) ?? 'Put its CREATE TABLE before this one.'
    throw tokens.error(`the script has no table '${name}'`, hint, at)
  }
  const rules = new Map<string, string>()
  if (tokens.accept('(')) {
    while (!tokens.accept(')')) {
      const rule = ['INCLUDING', 'EXCLUDING', 'OVERWRITING'].find((word) => tokens.accept(word))
      const part = rule && PARTS.find((word) => tokens.accept(word))
      if (!part)
        throw tokens.unexpected(rule ? PARTS.join(', ') : 'INCLUDING, EXCLUDING or OVERWRITING')
      rules.set(part, rule)
      tokens.accept(',')
    }
  }
  return { base, rules, at }
}

/** The default is Flink's: everything is included, and the new table's options win. */
function applyLike(
  tokens: TokenStream,
  table: TableStatement,
  { base, rules, at }: Like,
): TableStatement {
  const ruleFor = (part: string): string =>
    rules.get(part) ?? rules.get('ALL') ?? (part === 'OPTIONS' ? 'OVERWRITING' : 'INCLUDING')
  const clash = (what: string, part: string): never => {
    throw tokens.error(
      `${what} is in both tables`,
      part &&
        `Add (${part === 'CONSTRAINTS' ? 'EXCLUDING' : 'OVERWRITING'} ${part}) after the name.`,
      at,
    )
  }
  const merge = <T>(
    part: string,
    what: string,
    old: T | undefined,
    own: T | undefined,
  ): T | undefined => {
    if (ruleFor(part) === 'EXCLUDING') return own
    return old !== undefined && own !== undefined && ruleFor(part) === 'INCLUDING'
      ? clash(what, part)
      : (own ?? old)
  }
  const inherited = base.columns.flatMap((column) => {
    const own = table.columns.find(({ name }) => name === column.name)
    if (column.kind === 'physical') return own ? clash(`the column '${column.name}'`, '') : column
    const part = column.kind === 'metadata' ? 'METADATA' : 'GENERATED'
    return ruleFor(part) === 'EXCLUDING'
      ? []
      : merge(part, `the column '${column.name}'`, column, own)!
  })
  const options = Object.keys({ ...base.options, ...table.options }).flatMap((key) => {
    const value = merge('OPTIONS', `the option '${key}'`, base.options[key], table.options[key])
    return value === undefined ? [] : [[key, value] as const]
  })
  return {
    name: table.name,
    columns: [...new Set([...inherited, ...table.columns])],
    primaryKey: merge('CONSTRAINTS', 'a primary key', base.primaryKey, table.primaryKey),
    watermark: merge('WATERMARKS', 'a watermark', base.watermark, table.watermark),
    options: Object.fromEntries(options),
    places: new Map([...base.places, ...table.places]),
    refusals: base.refusals ?? [],
  }
}
