import { RowtailError } from '@rowtail/core'
import type { Alteration } from './alteration.js'
import { readCharset, readColumn } from './parse-column.js'
import type { TableName } from './table.js'
import { splitWords, type SqlMode, type Word, Words } from './words.js'

/** One thing that a statement does. */
export type Operation =
  | {
      readonly type: 'create'
      readonly id: TableName
      readonly optional: boolean
      readonly alteration: Alteration
      readonly like?: TableName
    }
  | { readonly type: 'alter'; readonly id: TableName; readonly alteration: Alteration }
  | { readonly type: 'rename'; readonly id: TableName; readonly to: TableName }
  | { readonly type: 'drop' | 'truncate' | 'move rows'; readonly id: TableName }
  | { readonly type: 'unreadable'; readonly id: TableName; readonly reason: string }
  | {
      readonly type: 'create database' | 'alter database'
      readonly database: string
      readonly charset: string | undefined
      readonly optional: boolean
    }
  | { readonly type: 'drop database'; readonly database: string }
  /** Rows that were logged as a statement, with every name in it. */
  | { readonly type: 'write'; readonly names: readonly string[] }

export interface StatementContext {
  /** The session's database. */
  readonly database: string
  readonly mode: SqlMode
  readonly mariadb: boolean
}

const WRITES = ['INSERT', 'UPDATE', 'DELETE', 'REPLACE', 'LOAD', 'WITH', 'SELECT', 'DO']
const NOT_COLUMNS = [
  'CONSTRAINT',
  'PRIMARY',
  'KEY',
  'INDEX',
  'UNIQUE',
  'FULLTEXT',
  'SPATIAL',
  'FOREIGN',
  'CHECK',
  'PARTITION',
  'PERIOD FOR',
  'VECTOR KEY',
  'VECTOR INDEX',
]

/** Brackets may be nested to any depth, so this takes the groups from a queue, and does not recurse. */
function namesIn(words: readonly Word[]): string[] {
  const names: string[] = []
  const groups = [words]
  for (const group of groups) {
    for (const { kind, text, inner } of group) {
      if (inner) groups.push(inner)
      else if (kind === 'word' || kind === 'name') names.push(text)
    }
  }
  return names
}

const comes = (words: Words, phrases: readonly string[]): boolean =>
  phrases.some((phrase) => words.at(...phrase.split(' ')))

/** What a statement in the binlog does to tables. Most do nothing. */
export function parseStatement(sql: string, context: StatementContext): Operation[] {
  const words = new Words(splitWords(sql, context.mode))
  const { database } = context
  if (words.accept('SET', 'STATEMENT')) words.skipPast('FOR')
  if (words.oneOf(...WRITES)) return [{ type: 'write', names: namesIn(words.all) }]
  const verb = words.oneOf('CREATE OR REPLACE', 'CREATE', 'ALTER', 'DROP', 'RENAME', 'TRUNCATE')
  while (verb === 'ALTER' && words.oneOf('ONLINE', 'IGNORE'));
  const object = words.oneOf('TABLE', 'TABLES', 'DATABASE', 'SCHEMA', 'INDEX', 'UNIQUE INDEX')
  if (verb === 'TRUNCATE') return [{ type: 'truncate', id: words.tableName(database) }]
  if (!verb || !object) return []
  const optional = words.oneOf('IF NOT EXISTS', 'IF EXISTS') !== undefined
  if (object === 'DATABASE' || object === 'SCHEMA')
    return readDatabase(words, verb, optional, database)
  if (object.endsWith('INDEX')) {
    const alteration: Alteration = { columns: [], dropped: [] }
    if (verb === 'DROP' && /^PRIMARY$/i.test(words.current?.text ?? '')) alteration.primaryKey = []
    words.skipPast('ON')
    const id = words.tableName(database)
    if (verb !== 'DROP') readIndex(words, alteration, object !== 'INDEX' && context.mariadb)
    return [{ type: 'alter', id, alteration }]
  }
  if (verb === 'DROP')
    return words.clauses().map((own) => ({ type: 'drop', id: own.tableName(database) }))
  if (verb === 'RENAME')
    return words.clauses().map((own) => ({
      type: 'rename',
      id: own.tableName(database),
      to: (own.skipPast('TO'), own.tableName(database)),
    }))
  const id = words.tableName(database)
  try {
    return verb === 'ALTER'
      ? readAlter(words, id, context)
      : readCreate(words, id, optional, context)
  } catch (error) {
    if (error instanceof RowtailError) return [{ type: 'unreadable', id, reason: error.reason }]
    throw error
  }
}

function readDatabase(words: Words, verb: string, optional: boolean, current: string): Operation[] {
  const database =
    verb === 'ALTER' && comes(words, ['DEFAULT', 'CHARACTER SET', 'CHARSET', 'COLLATE'])
      ? current
      : words.name()
  if (verb === 'DROP') return [{ type: 'drop database', database }]
  const charset = readTableCharset(words) ?? undefined
  return [
    ...(verb === 'CREATE OR REPLACE' ? [{ type: 'drop database', database } as const] : []),
    { type: verb === 'ALTER' ? 'alter database' : 'create database', database, charset, optional },
  ]
}

/** Looks through a table's options. `null` is the database's character set. */
function readTableCharset(words: Words): string | null | undefined {
  let charset: string | undefined
  for (let word; (word = words.current) && !words.at('SELECT');) {
    charset = readCharset(words, '') ?? charset
    if (words.current === word) words.take()
  }
  return charset === '' ? null : charset
}

function readCreate(
  words: Words,
  id: TableName,
  optional: boolean,
  context: StatementContext,
): Operation[] {
  const alteration: Alteration = { columns: [], dropped: [] }
  const clauses = words.group() ?? []
  const source = [words, ...clauses].find((own) => own.accept('LIKE'))
  if (source)
    return [{ type: 'create', id, optional, alteration, like: source.tableName(context.database) }]
  // In ROW format the server logs the finished columns instead.
  if ([words, ...clauses].some(({ all }) => new Words(all).skipPast('SELECT')))
    throw new RowtailError('INVALID_SCHEMA', 'its rows were logged as a statement')
  for (const clause of clauses) readAddition(clause, alteration, context)
  refuseVersioning(words)
  const charset = readTableCharset(words)
  return [{ type: 'create', id, optional, alteration: { ...alteration, charset: charset ?? null } }]
}

function refuseVersioning({ all }: Words): void {
  if (new Words(all).skipPast('SYSTEM VERSIONING'))
    throw new RowtailError('INVALID_SCHEMA', 'system versioning is not supported')
}

/** An index over an expression has a hidden column, and so may a unique one in MariaDB. */
function readIndex(words: Words, alteration: Alteration, mayHash: boolean): Words[] {
  while (words.current && !words.current.inner) words.take()
  const parts = words.group() ?? []
  if (mayHash || parts.some(({ current }) => current?.inner)) alteration.hidesColumns = true
  if (words.skipPast('CASCADE', 'SET NULL')) alteration.cascades = true
  return parts
}

function readAddition(
  words: Words,
  alteration: Alteration,
  { mode, mariadb }: StatementContext,
  optional = false,
): void {
  if (!comes(words, NOT_COLUMNS)) {
    const clause = readColumn(words, mode, mariadb)
    if (clause.isUnique && mariadb) alteration.hidesColumns = true
    return void alteration.columns.push({ ...clause, name: clause.column.name, optional })
  }
  const kind = new Words(words.all).skipPast('PRIMARY KEY', 'UNIQUE', 'PARTITION', 'CHECK')
  if (kind === 'PARTITION' || kind === 'CHECK') return
  const parts = readIndex(words, alteration, kind === 'UNIQUE' && mariadb)
  if (kind === 'PRIMARY KEY') alteration.primaryKey = parts.map((part) => part.name())
}

function readAlter(words: Words, id: TableName, context: StatementContext): Operation[] {
  const alteration: Alteration = { columns: [], dropped: [] }
  const operations: Operation[] = [{ type: 'alter', id, alteration }]
  refuseVersioning(words)
  if (words.oneOf('WAIT', 'NOWAIT') === 'WAIT') words.take()
  for (const clause of words.clauses()) {
    if (
      clause.oneOf(
        'TRUNCATE PARTITION',
        'DROP PARTITION',
        'EXCHANGE PARTITION',
        'CONVERT PARTITION',
        'CONVERT TABLE',
        'IMPORT',
        'DISCARD',
      )
    ) {
      const other = clause.skipPast('WITH TABLE') ? [clause.tableName(context.database)] : []
      return [
        ...operations,
        ...[id, ...other].map((own) => ({ type: 'move rows', id: own }) as const),
      ]
    }
    if (clause.oneOf('RENAME INDEX', 'RENAME KEY', 'ALTER', 'ORDER BY')) continue
    if (
      !clause.at('RENAME', 'COLUMN') &&
      clause.oneOf('RENAME TO', 'RENAME AS', 'RENAME =', 'RENAME')
    )
      operations.push({ type: 'rename', id, to: clause.tableName(context.database) })
    else readChange(clause, alteration, context)
  }
  return operations
}

function readChange(clause: Words, alteration: Alteration, context: StatementContext): void {
  const verb = clause.oneOf('ADD', 'DROP', 'MODIFY', 'CHANGE', 'RENAME')
  clause.accept('COLUMN')
  const optional = clause.oneOf('IF NOT EXISTS', 'IF EXISTS') !== undefined
  if (verb === 'ADD')
    for (const own of clause.group() ?? [clause]) readAddition(own, alteration, context, optional)
  else if (verb === 'DROP' && !comes(clause, NOT_COLUMNS))
    alteration.dropped.push({ name: clause.name(), optional })
  else if (verb === 'DROP') {
    if (clause.at('PRIMARY') || /^PRIMARY$/i.test(clause.all.at(-1)!.text))
      alteration.primaryKey ??= []
  } else if (verb === 'RENAME')
    alteration.columns.push({ old: clause.name(), name: (clause.take(), clause.name()), optional })
  else if (verb) {
    const oldName = verb === 'CHANGE' ? clause.name() : undefined
    const read = readColumn(clause, context.mode, context.mariadb)
    if (read.isUnique && context.mariadb) alteration.hidesColumns = true
    const { name } = read.column
    alteration.columns.push({ ...read, old: oldName ?? name, name, optional })
  } else {
    if (clause.accept('CONVERT', 'TO')) alteration.converts = true
    const charset = readTableCharset(clause)
    if (charset !== undefined) alteration.charset = charset
  }
}
