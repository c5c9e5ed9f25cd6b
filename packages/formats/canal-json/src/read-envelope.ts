import { type Change, type MessageEvent, type Row, RowtailError, type Value } from '@rowtail/core'
import {
  type CodecContext,
  imageChanges,
  isBinary,
  isRow,
  isText,
  javaPattern,
  noteEvent,
  type Operation,
  unknownOperation,
} from '@rowtail/core/internal'
import {
  bookmark,
  compileEnvelopeReader,
  type Contents,
  instantOf,
  type JsonScanner,
  looseReader,
  readAt,
  type Reader,
  readSettings,
  readUntyped,
  readWord,
  RepeatedValue,
} from '@rowtail/json/internal'
import type { CanalJsonOptions } from './options.js'
import { isCutToKey } from './origin.js'
import { listReaders } from './table-images.js'

const OPERATIONS = new Map<unknown, Operation>([
  ['INSERT', 'insert'],
  ['UPDATE', 'update'],
  ['DELETE', 'delete'],
])
const DDL = /^(?:CREATE|ALTER|ERASE|QUERY|RENAME|CINDEX|DINDEX)$/

export function compileReader(context: CodecContext, options: CanalJsonOptions): Reader<Contents> {
  const { columns } = context
  const settings = readSettings(context, options)
  const usual = listReaders(columns, undefined, settings)
  const typesMatter =
    columns?.some(({ type }) => isBinary(type) || isText(type) || type.kind === 'VARIANT') ?? true
  const tables = new RepeatedValue((scanner) => {
    const types = readUntyped(scanner, 1)
    return typesMatter && isRow(types) ? listReaders(columns, types, settings) : usual
  })
  const sqlTypes = new RepeatedValue((scanner) => scanner.skipValue(1))
  const isWanted = compileFilter(context.format, options)
  // Rows come first in a message, but may have to wait for their types or for the filter.
  const readData: Reader<(Row | null)[] | null | number | undefined> =
    typesMatter || isWanted ? bookmark : usual.data
  const read = compileEnvelopeReader(
    {
      data: readData,
      database: bookmark,
      es: bookmark,
      id: bookmark,
      isDdl: (scanner) => readUntyped(scanner, 1),
      mysqlType: (scanner) => (scanner.acceptNull() ? usual : tables.read(scanner)),
      old: bookmark,
      pkNames: bookmark,
      sql: bookmark,
      sqlType: (scanner) => void (scanner.acceptNull() || sqlTypes.read(scanner)),
      table: bookmark,
      ts: bookmark,
      type: readWord,
      _tidb: bookmark,
    },
    0,
  )
  const changesOf = imageChanges(context, options, 'Run MySQL with binlog_row_image=FULL')

  return (scanner) => {
    const {
      data,
      database,
      isDdl,
      mysqlType: readers = usual,
      old,
      sql,
      table,
      type,
      _tidb: extension,
    } = read(scanner)
    if (isWanted && !isWanted(scanner, database, table))
      return { changes: [], event: { type: 'filtered' } }
    const operation = OPERATIONS.get(type)
    if (!operation) {
      const event = eventOf(
        context,
        type,
        isDdl === true,
        readAt(scanner, sql, readWord) || undefined,
      )
      return { changes: [], event: type === 'CREATE' ? event : noteEvent(context, event) }
    }
    const rows = typeof data === 'number' ? readAt(scanner, data, readers.data) : data
    if (!rows) throw new RowtailError('MISSING_FIELD', `the ${operation} has no 'data'`)
    if (extension !== undefined)
      noteCutRow(
        context,
        readAt(scanner, extension, (at) => readUntyped(at, 1)),
      )
    const olds = operation === 'update' ? readAt(scanner, old, readers.old) : undefined
    if (olds && olds.length > 1 && columns) noteUnevenOlds(context, olds)
    const changesAt = (index: number): Change[] => {
      const row = rows[index]
      const changed = olds?.[index]
      return changesOf(
        operation,
        operation === 'delete' ? row : changed && { ...row, ...changed },
        row,
      )
    }
    const changes = rows.length === 1 ? changesAt(0) : rows.flatMap((_, index) => changesAt(index))
    return { changes, columns: readers.columns }
  }
}

function eventOf(
  { format }: CodecContext,
  type: string | null | undefined,
  isDdl: boolean,
  sql?: string,
): MessageEvent {
  if (type === 'TIDB_WATERMARK') return { type: 'watermark' }
  if (type === 'TRUNCATE') return { type: 'truncate', detail: sql }
  if (isDdl || DDL.test(type ?? '')) return { type: 'ddl', detail: sql }
  if (/^(?:GTID|XACOMMIT|XAROLLBACK)$/.test(type ?? '')) return { type: 'transaction', detail: sql }
  if (type === 'MHEARTBEAT') return { type: 'heartbeat' }
  throw unknownOperation(format, 'type', type)
}

function noteCutRow({ notices }: CodecContext, extension: Value | undefined): void {
  if (!isCutToKey(extension)) return
  notices?.about()(
    'PARTIAL_ROW',
    'TiCDC sent only the key of this row, which was too large',
    'takes it for a whole row',
  )
}

function noteUnevenOlds({ notices }: CodecContext, olds: readonly (Row | null)[]): void {
  if (!notices || new Set(olds.map((old) => Object.keys(old ?? {}).join())).size === 1) return
  notices.about()(
    'OLD_ROW_MERGED',
    'the rows of this update changed different columns',
    'gives NULL for those that a row left unchanged',
  )
}

type Filter = (
  scanner: JsonScanner,
  database: number | undefined,
  table: number | undefined,
) => boolean

function compileFilter(
  format: string,
  { databaseInclude, tableInclude }: CanalJsonOptions,
): Filter | undefined {
  if (databaseInclude === undefined && tableInclude === undefined) return undefined
  const test = (key: string, source: string | undefined) => {
    const pattern = source === undefined ? undefined : javaPattern(source)
    return (scanner: JsonScanner, position: number | undefined): boolean => {
      if (!pattern) return true
      const name = readAt(scanner, position, readWord)
      if (typeof name === 'string') return pattern.test(name)
      throw new RowtailError('MISSING_FIELD', `the message has no '${key}' to filter on`, {
        option: `${format}.${key}.include`,
      })
    }
  }
  const [inDatabase, inTable] = [test('database', databaseInclude), test('table', tableInclude)]
  return (scanner, database, table) => inDatabase(scanner, database) && inTable(scanner, table)
}

const readMembers = looseReader(
  'database STRING, `table` STRING, sqlType MAP<STRING, INT>, pkNames ARRAY<STRING>, ts BIGINT, es BIGINT',
)

export function readMetadata(bytes: Uint8Array): Row {
  const { database, table, sqlType, pkNames, ts, es } = readMembers(bytes)
  return {
    database: database!,
    table: table!,
    'sql-type': sqlType!,
    'pk-names': pkNames!,
    'ingestion-timestamp': instantOf(ts),
    'event-timestamp': instantOf(es),
  }
}
