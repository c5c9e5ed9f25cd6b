import { RowtailError } from '@rowtail/core'
import { didYouMean, nearNames, optionError, sqlError } from '@rowtail/core/internal'
import { type InsertStatement, parseScript, type Script, type TableStatement } from '@rowtail/sql'
import { findTable } from '@rowtail/sql/internal'
import { CONNECTORS } from './define/connector-options.js'
import type { TableDefinition, TableEnvironment } from './define/definition.js'
import type { Options } from './define/sort-options.js'
import { rememberOrigin } from './flink/table-refusals.js'
import { buildTable, type Table } from './table.js'
import { viewTable } from './view-table.js'

/** Which of a script's tables to make, and what to change in it. */
export interface TableFromSqlOptions
  extends TableEnvironment, Partial<Pick<TableDefinition, 'columns' | 'options' | 'settings'>> {
  /** Default: the only Kafka table, or the only one that no `INSERT` writes to. */
  readonly name?: string | undefined
  /** Without `name`, prefer the table that an `INSERT` writes to. */
  readonly forWriting?: boolean | undefined
}

/** A script's Kafka tables. One whose connector is a near miss counts, so that its typo is reported. */
export function kafkaTables({ tables }: Script): TableStatement[] {
  return tables.filter(
    ({ options }) =>
      nearNames(options.connector ?? options['connector.type'] ?? '', CONNECTORS).length > 0,
  )
}

/** Makes a table from the `CREATE TABLE` in a script. An error shows the line that is to blame. */
export function tableFromSql(sql: string | Script, given: TableFromSqlOptions = {}): Table {
  const script = typeof sql === 'string' ? parseScript(sql) : sql
  const view = given.name === undefined ? undefined : findTable(script.views ?? [], given.name)
  if (view?.query instanceof RowtailError) throw view.query
  if (view?.query.kind === 'select') {
    const { query } = view
    const base = tableFromSql(
      { ...script, views: [], inserts: [], queries: [query] },
      { ...given, name: query.from },
    )
    return viewTable(base, view.name, query)
  }
  const statement = chooseTable(script, given)
  const [hinted, remarks] = hintedOptions(script, statement, given.forWriting)
  const options = overrideOptions({ ...statement.options, ...hinted }, given.options ?? {})
  try {
    if (options['connector.type']) {
      throw optionError(
        'connector.type',
        'these are the options of Flink 1.10 and before',
        "Use 'connector', 'topic' and 'format'.",
      )
    }
    const definition = {
      name: statement.name,
      columns: given.columns ?? statement,
      options,
      settings: { ...script.settings, ...given.settings },
    }
    const table = buildTable(definition, given, true)
    if (!options.topic && !options['topic-pattern'])
      throw optionError('topic', "the table has neither 'topic' nor 'topic-pattern'")
    if (!table.properties['bootstrap.servers'])
      throw optionError('', "the table has no 'properties.bootstrap.servers'")
    return rememberOrigin(
      { ...table, warnings: [...remarks, ...table.warnings] },
      script,
      statement,
    )
  } catch (error) {
    throw placeError(error, script, statement, given.options)
  }
}

/** The `OPTIONS` hint under which the script reads a table, or writes it, if its statements agree on one. */
function hintedOptions(
  { inserts, queries = [] }: Script,
  { name }: TableStatement,
  forWriting = false,
): [Options | undefined, string[]] {
  const sound = inserts.filter(
    (insert): insert is InsertStatement => !(insert instanceof RowtailError),
  )
  const uses = forWriting
    ? sound.map(({ target, options }) => ({ from: target, options }))
    : [...sound.map(({ query }) => query), ...queries].flatMap((query) =>
        query.kind === 'select' ? query : [],
      )
  const hints = uses.filter(({ from }) => findTable([{ name }], from)).map(({ options }) => options)
  if (!hints.some(Boolean)) return [undefined, []]
  if (new Set(hints.map((hint) => JSON.stringify(hint))).size === 1)
    return [
      hints[0],
      [
        `an OPTIONS hint sets ${Object.keys(hints[0]!)
          .map((key) => `'${key}'`)
          .join(', ')}`,
      ],
    ]
  return [
    undefined,
    [`the statements' OPTIONS hints for ${name} differ, so none applies here; -O sets an option`],
  ]
}

/** Points an error about an option or a column at its line in the script. */
export function placeError(
  error: unknown,
  { sql }: Script,
  { places }: TableStatement,
  overrides: Options = {},
): unknown {
  if (
    !(error instanceof RowtailError) ||
    error.position !== undefined ||
    (error.option ?? '') in overrides
  )
    return error
  const column = error.column?.split(/[.[]/)[0]
  const keys = [
    ...['', 'value.', 'key.', 'properties.'].map((prefix) => `option ${prefix}${error.option}`),
    `column ${error.column}`,
    `column ${column}`,
    '',
  ]
  const at = keys.map((key) => places.get(key)).find((place) => place !== undefined)!
  return sqlError(sql, at, error.reason, error.hint, error.code)
}

function chooseTable(
  script: Script,
  { name, forWriting = false }: TableFromSqlOptions,
): TableStatement {
  const ours = kafkaTables(script).filter(
    (table, _, all) => all.findLast((other) => other.name === table.name) === table,
  )
  const written = script.inserts.flatMap((insert) =>
    insert instanceof RowtailError ? [] : [findTable(ours, insert.target)],
  )
  const sources =
    ours.length > 1 ? ours.filter((table) => written.includes(table) === forWriting) : ours
  const chosen = name === undefined ? sources.length === 1 && sources[0] : findTable(ours, name)
  if (chosen) return chosen
  const unread = name === undefined ? undefined : script.passedOver?.get(name)
  if (unread) throw unread
  const names = ours.map((table) => table.name)
  if (names.length === 0)
    throw new RowtailError('INVALID_SQL', 'the script has no CREATE TABLE with a Kafka connector')
  const reason =
    name === undefined
      ? 'the script has several Kafka tables'
      : `the script has no Kafka table '${name}'`
  throw optionError(
    'name',
    reason,
    (name && didYouMean(name, names)) ?? `Name one of: ${names.join(', ')}.`,
  )
}

/** Replaces options. A new topic drops the old pattern, and a new format drops the old one's options. */
export function overrideOptions(options: Options, overrides: Options): Options {
  const result = new Map(Object.entries(options))
  const changes = new Map(Object.entries(overrides))
  if (changes.has('topic') || changes.has('topic-pattern'))
    for (const key of ['topic', 'topic-pattern']) result.delete(key)
  if (changes.has('format') && result.has('value.format') && !result.has('format')) {
    changes.set('value.format', changes.get('format')!).delete('format')
  } else if (changes.has('value.format')) result.delete('format')
  for (const prefix of ['', 'value.', 'key.']) {
    const [old, fresh = old] = [options[`${prefix}format`], changes.get(`${prefix}format`)]
    for (const key of result.keys())
      if (old !== fresh && key.startsWith(`${prefix}${old}.`)) result.delete(key)
  }
  return Object.fromEntries([...result, ...changes])
}
