import type { MysqlEvent, MysqlStep, Progress, RowChange } from '../progress.js'
import { applyOperations, type Catalog, type Effect, type KnownTable } from '../schema/catalog.js'
import { type CapturedTable, describeTable } from '../schema/column-type.js'
import type { TableName } from '../schema/table.js'
import type { TableSelection } from '../selection.js'
import type { Server } from '../server/server.js'
import { adoptTable, tellAbout, tellUncaptured } from '../start/capture.js'
import { type ImageReader, imageReader } from '../values/from-binlog.js'
import { PARTIAL_JSON_ROWS, parseRows, type Query, type TableMap } from './parse-event.js'
import { isBefore, type Position, showPosition } from './position.js'
import { readStatement } from './read-statement.js'
import { type Change, stopAt } from './transactions.js'

const START_AGAIN =
  "Delete the pipeline's state topic for a new snapshot, or leave the table out with 'tables.exclude'."

interface Compiled {
  readonly described: CapturedTable
  layout?: { readonly map: TableMap; readonly read: ImageReader }
}

/** Turns the binlog's changes into events, and keeps each table's schema as of the position. */
export class Follower {
  progress: Progress
  private readonly server: Server
  private readonly selection: TableSelection
  private readonly compiled = new WeakMap<KnownTable, Compiled>()
  private tables = new Map<string, KnownTable>()
  private captured = new Set<string>()

  constructor(server: Server, selection: TableSelection, progress: Progress) {
    this.server = server
    this.selection = selection
    this.progress = progress
    this.use(progress.catalog)
  }

  /** The step for a change of the transaction at `start`. */
  async take(change: Change, start: Position, position: Position): Promise<MysqlStep> {
    const events =
      change.type === 'rows'
        ? await this.rows(change, start)
        : await this.statement(change.query, start)
    return this.moveTo(position, events)
  }

  moveTo(position: Position, events: readonly MysqlEvent[] = []): MysqlStep {
    return { events, progress: (this.progress = { ...this.progress, position }) }
  }

  private use(catalog: Catalog): void {
    const { keyOf } = this.server
    this.progress = { ...this.progress, catalog }
    this.tables = new Map(catalog.tables.map((table) => [keyOf(table.id), table]))
    this.captured = new Set(catalog.captured.map(keyOf))
  }

  private compile(table: KnownTable): Compiled {
    if (!this.compiled.has(table))
      this.compiled.set(table, { described: describeTable(table, this.server.settings) })
    return this.compiled.get(table)!
  }

  private async rows(
    { map, event }: Change & { type: 'rows' },
    start: Position,
  ): Promise<MysqlEvent[]> {
    const key = this.server.keyOf(map.id)
    if (!this.captured.has(key)) return []
    const [table, name] = [this.tables.get(key), map.id.join('.')]
    if (!table) throw stopAt(start, `the columns of ${name} are not known here`, START_AGAIN)
    if (table.since && isBefore(start, table.since)) return []
    if (event.type === PARTIAL_JSON_ROWS)
      throw stopAt(
        start,
        `an update of ${name} holds only part of a JSON value`,
        `A session has set binlog_row_value_options. ${START_AGAIN}`,
      )
    try {
      const compiled = this.compile(table)
      if (!(
        compiled.layout?.map.types.equals(map.types) &&
        compiled.layout.map.metadata.equals(map.metadata)
      ))
        compiled.layout = { map, read: await imageReader(table, map, this.server) }
      const { read } = compiled.layout
      const { kind, whole, present, images } = parseRows(event, table.columns.length, map)
      if (!whole)
        throw stopAt(
          start,
          `a change to ${name} holds only some of its columns`,
          `A session has set binlog_row_image. ${START_AGAIN}`,
        )
      const changes: RowChange[] = []
      while (images.at < images.bytes.length)
        changes.push({
          before: kind === 'insert' ? undefined : read(images, present[0]!),
          after: kind === 'delete' ? undefined : read(images, present.at(-1)!),
        })
      return [{ type: 'rows', table: compiled.described, changes, time: event.time }]
    } catch (error) {
      throw error instanceof RangeError
        ? stopAt(
            start,
            `the rows of ${name} cannot be read: ${error.message}`,
            `It may have been altered with the binlog off. ${START_AGAIN}`,
          )
        : error
    }
  }

  private async statement(query: Query, start: Position): Promise<MysqlEvent[]> {
    const { server, selection } = this
    const [operations, context] = await readStatement(server, query, start)
    const [first] = operations
    if (!first) return []
    if (first.type === 'write') return (this.checkWrite(first.names, start), [])
    const [applied, effects] = applyOperations(this.progress.catalog, operations, context)
    const databases = new Set(applied.captured.map(([database]) => server.keyOf([database])))
    let catalog: Catalog = {
      ...applied,
      tables: applied.tables.filter(
        ({ id }) => databases.has(server.keyOf([id[0]])) || selection.wants(id),
      ),
    }
    const events: MysqlEvent[] = []
    // Of a swap by RENAME, only what each name ends up with counts.
    for (const effect of new Map(effects.map((own) => [server.keyOf(own.id), own])).values()) {
      if (!selection.wants(effect.id)) continue
      const [next, own] = await this.follow(catalog, effect, start)
      catalog = next
      events.push(...own)
    }
    this.use(catalog)
    return events
  }

  private checkWrite(names: readonly string[], start: Position): void {
    const { keyOf, notify } = this.server
    const named = new Set(names.map((name) => keyOf([name])))
    const hit = this.progress.catalog.captured.find(([, table]) => named.has(keyOf([table])))
    if (hit)
      throw stopAt(
        start,
        `a change that names ${hit.join('.')} was logged as a statement, without its rows`,
        `A session has set binlog_format. ${START_AGAIN}`,
      )
    notify(
      'a session logs changes to other tables as statements, so what their triggers and functions write cannot be seen',
    )
  }

  private async follow(
    known: Catalog,
    { id, operation, lost }: Effect,
    start: Position,
  ): Promise<[Catalog, MysqlEvent[]]> {
    const { server } = this
    const [key, name] = [server.keyOf(id), id.join('.')]
    const tell = (what: string): void => server.report(`${showPosition(start)}: ${name} ${what}`)
    const isHere = (own: TableName): boolean => server.keyOf(own) === key
    const appears =
      operation.type === 'create' || (operation.type === 'rename' && isHere(operation.to))
    let catalog = known
    if (!this.captured.has(key)) {
      if (appears && !server.settings.followsNewTables) tellUncaptured(server, id)
      if (!appears || !server.settings.followsNewTables) return [catalog, []]
      catalog = { ...catalog, captured: [...catalog.captured, id] }
    }
    if (lost !== undefined)
      throw stopAt(start, `a statement on ${name} cannot be followed: ${lost}`, START_AGAIN)
    if (
      operation.type === 'truncate' ||
      operation.type === 'drop' ||
      operation.type === 'move rows'
    ) {
      tell(
        `${{ truncate: 'was truncated', drop: 'was dropped', 'move rows': "had a partition's rows moved" }[operation.type]}: the sink has no record for this, so its readers keep the old rows`,
      )
      return [catalog, [{ type: operation.type === 'drop' ? 'drop' : 'truncate', table: id }]]
    }
    if (operation.type === 'rename')
      tell(
        appears
          ? `is now what was ${operation.id.join('.')}, whose rows are not sent again`
          : `was renamed to ${operation.to.join('.')}`,
      )
    if (appears && !catalog.tables.some((table) => isHere(table.id)))
      catalog = await adoptTable(server, catalog, id, start)
    const table = catalog.tables.find((own) => isHere(own.id))
    if (!table) return [catalog, []]
    const before = this.tables.get(key)
    if (
      operation.type === 'alter' &&
      operation.alteration.primaryKey &&
      before?.primaryKey.join() !== table.primaryKey.join()
    )
      tell('has a new primary key, so its rows have other keys from here on')
    tellAbout(server, table)
    const renamed =
      operation.type === 'alter'
        ? operation.alteration.columns.flatMap(({ old, name: fresh }) =>
            old !== undefined && old !== fresh ? [old, fresh] : [],
          )
        : []
    return [catalog, [{ type: 'schema', table: this.compile(table).described, renamed }]]
  }
}
