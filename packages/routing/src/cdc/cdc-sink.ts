import {
  choiceOption,
  encodeUtf8,
  type Header,
  type OutgoingRecord,
  type Row,
  RowtailError,
} from '@rowtail/core'
import { NoticeLog, optionError, parseOption } from '@rowtail/core/internal'
import { rowCast } from './cast-rows.js'
import { type CdcColumn, type ChangeEvent, splitKeyChange } from './change-event.js'
import { type EventEncoder, eventEncoder } from './event-encoder.js'
import {
  type Behavior,
  BEHAVIORS,
  type Evolution,
  evolve,
  mergeColumns,
  refuseChange,
} from './evolve.js'
import { lenientEncoder } from './lenient-encoder.js'
import { declarations, readSinkBlock } from './options.js'
import { compileRoutes, compileTopicMapping, type Route, splitPairs } from './routes.js'

export interface CdcSinkOptions {
  /** The `sink` block's options, such as `'value.format': 'canal-json'`. */
  readonly options?: Readonly<Record<string, string>> | undefined
  readonly routes?: readonly Route[] | undefined
  /** Default: `ALL_MATCH`. */
  readonly routeMode?: 'ALL_MATCH' | 'FIRST_MATCH' | undefined
  /** Default: `lenient`. */
  readonly schemaChangeBehavior?: Behavior | undefined
  /** Hears once of each column that holds a value beyond its type, which is written as it is. */
  readonly onNotice?: ((message: string) => void) | undefined
}

/** Under `hash-by-key` it has no partition, and the default partitioner gives it one. */
export interface CdcRecord extends OutgoingRecord {
  readonly partition: number | undefined
}

/** Change events in, records out. It remembers each table's schema. */
export interface CdcSink {
  /** One record for each table that the event is routed to. A changed primary key is a delete and an insert. */
  encode(this: void, event: ChangeEvent): CdcRecord[]
}

/** What a source that follows its tables' statements can also tell the sink. */
export interface DeclaredSink extends CdcSink {
  /**
   * Takes a table's schema before any row of it, and gives the columns that it is written with.
   * `written` is what this gave in an earlier run.
   */
  declare(
    this: void,
    table: ChangeEvent,
    written: readonly CdcColumn[] | undefined,
    renamed?: readonly string[],
  ): readonly CdcColumn[]
  /** Fails if the schema may not change. */
  empty(this: void, table: readonly string[], how: 'drop' | 'truncate'): void
}

interface SourceTable {
  cast?: ((row: Row) => Row) | undefined
  seen: readonly CdcColumn[]
  columns: readonly CdcColumn[]
  primaryKey: string
  readonly targets: readonly Target[]
}

interface Target {
  readonly id: readonly string[]
  readonly topic: string
  readonly headers: readonly Header[]
  readonly encoders: Map<SourceTable, EventEncoder | undefined>
}

/** Makes records as Flink CDC's Kafka pipeline sink does. */
export function cdcSink({
  options = {},
  routes = [],
  routeMode,
  schemaChangeBehavior = 'lenient',
  onNotice,
}: CdcSinkOptions = {}): CdcSink {
  return {
    encode: declaredSink({ options, routes, routeMode, schemaChangeBehavior, onNotice }).encode,
  }
}

export function declaredSink({
  options = {},
  routes = [],
  routeMode,
  schemaChangeBehavior = 'lenient',
  onNotice,
}: CdcSinkOptions): DeclaredSink {
  const block = readSinkBlock(options)
  const route = compileRoutes(routes, routeMode === 'FIRST_MATCH')
  const mapped = compileTopicMapping(block.mapping, declarations.mapping.key)
  // The manual separates these with commas, and the connector with semicolons.
  const custom = splitPairs(block.customHeaders, /;|,(?=[^,;:]*:)/, declarations.customHeaders.key)
  const lists = (text: string | undefined, change: string): boolean | undefined =>
    text?.split(/[\s,;[\]]+/).some((word) => word !== '' && `.${change}.`.includes(`.${word}.`))
  const evolution: Evolution = {
    behavior: parseOption(
      choiceOption('schema.change.behavior', BEHAVIORS),
      'schema.change.behavior',
      schemaChangeBehavior,
    )!,
    allows: (change) => (lists(block.include, change) ?? true) && !lists(block.exclude, change),
  }
  const sources = new Map<string, SourceTable>()
  const targets = new Map<string, Target>()
  /** Events come in runs of one table. */
  let last: { readonly event: ChangeEvent; readonly source: SourceTable } | undefined
  // A wrong encoder option shows now, and not at the first event.
  eventEncoder([''], [{ name: 'id', type: { kind: 'INT', nullable: true } }], [], block, options)

  function targetOf(id: readonly string[]): Target {
    const name = id.join('.')
    const ofTable = block.tableHeaders
      ? ['namespace', 'schemaName', 'tableName'].map(
          (key, index) => [key, id.at(index - 3) ?? ''] as const,
        )
      : []
    const headers = [...ofTable, ...custom].map(([key, text]) => ({ key, value: encodeUtf8(text) }))
    if (!targets.has(name))
      targets.set(name, {
        id,
        topic: block.topic ?? mapped(id) ?? name,
        headers,
        encoders: new Map(),
      })
    return targets.get(name)!
  }

  function sourceOf(
    { table, columns, primaryKey = [] }: ChangeEvent,
    written?: readonly CdcColumn[],
    renamed?: readonly string[],
  ): SourceTable {
    const name = table.join('.')
    const known = sources.get(name)
    if (known?.seen === columns && known.primaryKey === primaryKey.join()) return known
    const source = known ?? {
      seen: columns,
      columns,
      primaryKey: '',
      targets: route(table).map(targetOf),
    }
    const current = known?.columns ?? written
    if (current) source.columns = evolve(name, current, columns, evolution, renamed)
    sources.set(name, Object.assign(source, { seen: columns, primaryKey: primaryKey.join() }))
    for (const { encoders } of source.targets)
      for (const member of [...encoders.keys(), source]) encoders.set(member, undefined)
    return source
  }

  return {
    declare(table, written, renamed) {
      const source = sourceOf(table, written, renamed)
      last = undefined
      for (const { topic } of source.targets.filter(
        (target) => !/^[\w.-]{1,249}$/.test(target.topic),
      ))
        throw optionError(
          'route',
          `Kafka cannot have a topic named '${topic}'`,
          `Give ${table.table.join('.')} a 'route' to a name of letters, digits, '.', '_' and '-'.`,
        )
      source.cast = rowCast(table.columns, source.columns)
      return source.columns
    },
    empty(table, how) {
      if (evolution.behavior === 'exception' && evolution.allows(`${how}.table`))
        throw refuseChange(`${table.join('.')} was ${how === 'drop' ? 'dropped' : 'truncated'}`)
    },
    encode(event) {
      if (!event.before && !event.after)
        throw new RowtailError('MISSING_FIELD', 'a change event needs before or after')
      const { before, after, table, primaryKey = [] } = event
      if (
        last?.event.table !== table ||
        last.event.columns !== event.columns ||
        last.event.primaryKey !== event.primaryKey
      )
        last = { event, source: sourceOf(event) }
      const { source } = last
      const { cast } = source
      const events = splitKeyChange(
        cast ? { ...event, before: before && cast(before), after: after && cast(after) } : event,
      )
      const records: CdcRecord[] = []
      for (const { id, topic, headers, encoders } of source.targets) {
        if (!encoders.get(source)) {
          const columns = mergeColumns(
            [...encoders.keys()].map((member) => member.columns),
            source.columns,
          )
          const make = (own: readonly CdcColumn[]): EventEncoder =>
            eventEncoder(id, own, primaryKey, block, options)
          const notices = new NoticeLog(onNotice)
          const tell = (column: string, reason: string): void =>
            notices.once(`${id.join('.')}.${column} is written as it came: ${reason}`, column)
          encoders.set(source, lenientEncoder(columns, make, tell))
        }
        const partition = block.strategy === 'all-to-zero' ? 0 : undefined
        for (const one of events) {
          const { key, value } = encoders.get(source)!(one)
          records.push({ topic, partition, headers, key, value })
        }
      }
      return records
    },
  }
}
