import { RowtailError } from '@rowtail/core'
import { didYouMean, lineAndColumn, TokenStream } from '@rowtail/core/internal'
import type {
  InsertStatement,
  Query,
  Refusal,
  Script,
  TableStatement,
  ViewStatement,
} from '../syntax.js'
import { readAlteration } from './parse-alter.js'
import { readInsert, readQuery, readViewQuery } from './parse-insert.js'
import { findTable, readTableName } from './parse-schema.js'
import { readTable } from './parse-table.js'
import { reservedWords } from './reserved-words.js'
import { readTableQuery } from './table-as-query.js'

// prettier-ignore
const STATEMENT_ENDS = [';', 'CREATE', 'INSERT', 'SET', 'SELECT', 'DROP', 'USE', 'END', 'EXECUTE', 'BEGIN', 'SHOW', 'ALTER']
const OTHER_CONNECTOR = /'connector(?:\.type)?'\s*=\s*'(?![^']*kafka)/i

/** Parses a script. Statements that Rowtail has no use for are passed over. */
export function parseScript(text: string): Script {
  return new ScriptReader(new TokenStream(withoutPrompts(text))).read()
}

class ScriptReader {
  readonly tables: TableStatement[] = []
  readonly views: ViewStatement[] = []
  private readonly tokens: TokenStream
  private readonly settings = new Map<string, string>()
  private readonly inserts: (InsertStatement | RowtailError)[] = []
  private readonly queries: Query[] = []
  private readonly passedOver = new Map<string, RowtailError>()
  /** A dropped table can still be read, since many scripts end by cleaning up. Only its name is free again. */
  private readonly dropped = new Set<TableStatement>()
  /** The error of a table that names no connector, which counts if the script has no other. */
  private doubtful: RowtailError | undefined

  constructor(tokens: TokenStream) {
    this.tokens = tokens
  }

  read(): Script {
    const { tokens, tables, views, inserts, queries, passedOver } = this
    while (tokens.current.kind !== 'end') this.readStatement()
    if (this.doubtful && !tables.some(({ options }) => options.connector?.includes('kafka')))
      throw this.doubtful
    return {
      sql: tokens.sql,
      tables,
      views,
      queries,
      passedOver,
      settings: Object.fromEntries(this.settings),
      inserts,
    }
  }

  private readStatement(): void {
    const { tokens } = this
    tokens.bareNames.length = tokens.refusals.length = 0
    if (
      tokens.accept(';') ||
      tokens.accept('EXECUTE') ||
      tokens.accept('STATEMENT', 'SET', 'BEGIN')
    )
      return
    if (acceptCreate(tokens, 'TABLE') || tokens.accept('REPLACE', 'TABLE')) this.createTable()
    else if (acceptCreate(tokens, 'VIEW') || tokens.accept('ALTER', 'VIEW')) this.createView()
    else if (tokens.accept('ALTER', 'TABLE')) this.alterTable()
    else if (tokens.accept('INSERT')) this.addInsert(this.attempt(() => readInsert(tokens, this)))
    else if (tokens.accept('SET')) readSetting(tokens, this.settings)
    else if (tokens.accept('RESET'))
      void (tokens.current.kind === 'string'
        ? this.settings.delete(tokens.next().text)
        : tokens.at(';') && this.settings.clear())
    else if (tokens.accept('DROP', 'TABLE') || tokens.accept('DROP', 'TEMPORARY', 'TABLE'))
      this.dropTable()
    else if (tokens.at('SELECT') || tokens.at('WITH')) {
      const query = this.attempt(() => readQuery(tokens, this))
      if (!(query instanceof RowtailError)) this.queries.push(query)
    } else {
      refuseNearMiss(tokens)
      tokens.next()
      skipStatement(tokens)
    }
  }

  /** Reads to the end of a statement. After an error in it, the tokens stand at its end too. */
  private attempt<T>(read: () => T, ends: readonly string[] = STATEMENT_ENDS): T | RowtailError {
    const { tokens } = this
    const first = tokens.current
    try {
      const result = read()
      // The manuals leave out the last semicolon.
      if (tokens.current.kind === 'end' || ends.some((word) => tokens.at(word))) return result
      throw tokens.unexpected("';'", didYouMean(tokens.current.text, ['WITH', 'LIKE', 'WHERE']))
    } catch (error) {
      if (!(error instanceof RowtailError) || error.code !== 'INVALID_SQL') throw error
      tokens.current = first
      skipStatement(tokens)
      return error
    }
  }

  /** What Flink would not parse in the statement so far. */
  private refusals(): Refusal[] {
    const { sql, bareNames, refusals } = this.tokens
    const reserved = new Map(
      bareNames
        .filter(({ text }) => reservedWords().has(text.toUpperCase()))
        .reverse()
        .map(({ text, start }) => [text, start]),
    )
    return [
      ...[...reserved].reverse().map(([word, at]) => ({
        at,
        reason: `${word} is a reserved word`,
        fix: `Put it in back-quotes: \`${word}\`.`,
      })),
      ...refusals,
    ].map(({ at, reason, fix }) => ({
      reason: `on line ${lineAndColumn(sql, at).line}, ${reason}`,
      fix,
    }))
  }

  private withRefusals(table: TableStatement): TableStatement {
    return { ...table, refusals: [...(table.refusals ?? []), ...this.refusals()] }
  }

  /** Reads a name without moving on. */
  private comingName(): string {
    const { tokens } = this
    const first = tokens.current
    const name = this.attempt(
      () => (tokens.atName() ? readTableName(tokens) : ''),
      ['(', 'WITH', 'AS', 'SET', 'LIKE', 'COMMENT'],
    )
    tokens.current = first
    tokens.bareNames.length = tokens.refusals.length = 0
    return typeof name === 'string' ? name : first.text
  }

  private createTable(): void {
    const { tokens, tables } = this
    const optional = tokens.accept('IF', 'NOT', 'EXISTS')
    const [{ start }, name] = [tokens.current, this.comingName()]
    const read = this.attempt(() => readTable(tokens, tables), [...STATEMENT_ENDS, 'AS'])
    if (read instanceof RowtailError)
      return this.passOver(name, read, tokens.sql.slice(start, tokens.current.start))
    const exists =
      optional && tables.some((table) => table.name === read.name && !this.dropped.has(table))
    const whole = tokens.accept('AS')
      ? this.attempt(() => readTableQuery(tokens, read, this))
      : ([read] as const)
    if (exists) return
    if (whole instanceof RowtailError) this.passedOver.set(name, whole)
    else tables.push(this.withRefusals(whole[0]))
    const insert = whole instanceof RowtailError ? whole : whole[1]
    if (insert) this.addInsert(insert)
  }

  /** A mistake in a Kafka table ends the reading. Another connector or dialect may have a grammar of its own. */
  private passOver(name: string, error: RowtailError, text: string): void {
    const foreign =
      OTHER_CONNECTOR.test(text) ||
      (this.settings.get('table.sql-dialect') ?? 'default').toLowerCase() !== 'default'
    if (!foreign && /'[\w-]*kafka[\w-]*'|'connector'|\bLIKE\b/i.test(text)) throw error
    if (!foreign) this.doubtful ??= error
    this.passedOver.set(name, error)
  }

  private createView(): void {
    const { tokens } = this
    const optional = tokens.accept('IF', 'NOT', 'EXISTS')
    let name = this.comingName()
    const query = this.attempt(() => ((name = readTableName(tokens)), readViewQuery(tokens, this)))
    if (!optional || !findTable(this.views, name)) this.views.push({ name, query })
  }

  private alterTable(): void {
    const { tokens, tables } = this
    const optional = tokens.accept('IF', 'EXISTS')
    // Any other table may be a catalog's.
    const name = this.comingName()
    const typo =
      !findTable(tables, name) &&
      !this.passedOver.has(name) &&
      didYouMean(
        name,
        tables.map((own) => own.name),
      )
    if (typo && !optional) throw tokens.error(`the script has no table '${name}'`, typo)
    let table: TableStatement | undefined
    const altered = this.attempt(() => {
      table = findTable(tables, readTableName(tokens))
      return table ? readAlteration(tokens, table) : skipStatement(tokens)
    })
    if (!(altered instanceof RowtailError))
      return altered
        ? void (tables[tables.indexOf(table!)] = this.withRefusals(altered))
        : undefined
    if (table?.options.connector?.includes('kafka')) throw altered
  }

  private dropTable(): void {
    const { tokens } = this
    tokens.accept('IF', 'EXISTS')
    const table = this.attempt(() => findTable(this.tables, readTableName(tokens)))
    if (table && !(table instanceof RowtailError)) this.dropped.add(table)
  }

  private addInsert(insert: InsertStatement | RowtailError): void {
    const scope = { tables: [...this.tables], settings: Object.fromEntries(this.settings) }
    this.inserts.push(
      insert instanceof RowtailError ? insert : { ...insert, scope, refusals: this.refusals() },
    )
  }
}

/** Blanks what the SQL client prints around statements, and keeps every position. */
function withoutPrompts(text: string): string {
  if (!text.includes('Flink SQL>')) return text
  return text.replace(/^[ \t]*Flink SQL>|^>|^\[INFO\].*/gm, (prompt) => ' '.repeat(prompt.length))
}

function acceptCreate(tokens: TokenStream, kind: string): boolean {
  return [[], ['TEMPORARY'], ['OR', 'REPLACE'], ['OR', 'REPLACE', 'TEMPORARY']].some((words) =>
    tokens.accept('CREATE', ...words, kind),
  )
}

/** A mistyped `CREATE TABLE` must not be passed over as somebody else's statement. */
function refuseNearMiss(tokens: TokenStream): void {
  const [token, words] = tokens.at('CREATE')
    ? [tokens.peek(), ['TABLE']]
    : [tokens.current, ['CREATE', 'INSERT']]
  const hint = token.kind === 'word' && didYouMean(token.text, words)
  if (hint) throw tokens.error(`unknown word '${token.text}'`, hint, token.start)
}

function skipStatement(tokens: TokenStream): undefined {
  const ends = [[';'], ['CREATE', 'TABLE'], ['CREATE', 'TEMPORARY', 'TABLE']]
  for (let last = ''; tokens.current.kind !== 'end'; last = tokens.next().text) {
    if (!/^SHOW$/i.test(last) && ends.some((words) => tokens.at(...words))) return
  }
}

/** Reads `'key' = 'value'`, or the older `key = value`. */
function readSetting(tokens: TokenStream, settings: Map<string, string>): void {
  const readPart = (...ends: string[]): string => {
    if (tokens.current.kind === 'string') return tokens.next().text
    const { start } = tokens.current
    while (tokens.current.kind !== 'end' && !ends.some((end) => tokens.at(end))) tokens.next()
    return tokens.sql.slice(start, Math.max(start, tokens.consumedTo))
  }
  const key = readPart('=', ';')
  if (tokens.accept('=')) settings.set(key, readPart(';', 'CREATE', 'INSERT', 'SET'))
}
