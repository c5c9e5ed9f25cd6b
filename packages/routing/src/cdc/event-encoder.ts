import {
  type Column,
  encodeUtf8,
  type MessageCodec,
  parseType,
  type Row,
  RowtailError,
  type SqlType,
  type Value,
} from '@rowtail/core'
import { compileRowBuilder, compileRowSplitter, STRING } from '@rowtail/core/internal'
import { csv } from '@rowtail/csv'
import { json, stringify } from '@rowtail/json'
import type { CdcColumn, ChangeEvent } from './change-event.js'
import { embeddedSchema } from './embedded-schema.js'
import { encoderOptions, type SinkBlock } from './options.js'

export type EventEncoder = (event: ChangeEvent) => { key: Uint8Array; value: Uint8Array }

type Options = Readonly<Record<string, string>>

interface Source {
  readonly database: string | null
  readonly table: string | undefined
  readonly primaryKey: readonly string[]
}

/** What Flink CDC's sink writes around the rows of a change. */
interface EnvelopeLayout {
  /** Whether `debezium-json.include-schema.enabled` applies. */
  readonly takesSchema: boolean
  members(image: SqlType): Readonly<Record<string, SqlType>>
  wrap(before: Row | undefined, after: Row | undefined, source: Source): object
}

/** By the value of the sink's `key.format`. */
const KEY_CODECS: Readonly<
  Record<SinkBlock['keyFormat'], (columns: readonly Column[], options: Options) => MessageCodec>
> = {
  csv: (columns) => csv({ columns }),
  json: (columns, options) => json({ columns, ...encoderOptions(options, 'json') }),
}

/** By the value of the sink's `value.format`. */
const ENVELOPES: Readonly<Record<SinkBlock['valueFormat'], EnvelopeLayout>> = {
  'canal-json': {
    takesSchema: false,
    members: (image) => ({
      old: { kind: 'ARRAY', element: image, nullable: true },
      data: { kind: 'ARRAY', element: image, nullable: true },
      type: STRING,
      database: STRING,
      table: STRING,
      pkNames: parseType('ARRAY<STRING>'),
    }),
    wrap: (before, after, { database, table, primaryKey }) => ({
      old: before && after && [before],
      data: [after ?? before],
      type: after ? (before ? 'UPDATE' : 'INSERT') : 'DELETE',
      database,
      table,
      pkNames: primaryKey,
    }),
  },
  'debezium-json': {
    takesSchema: true,
    members: (image) => ({
      before: image,
      after: image,
      op: STRING,
      source: parseType('ROW<db STRING, `table` STRING>'),
    }),
    wrap: (before, after, { database, table }) => ({
      before,
      after,
      op: after ? (before ? 'u' : 'c') : 'd',
      source: { db: database, table },
    }),
  },
}

/** Writes the keys and values of one table, for as long as its schema stays the same. */
export function eventEncoder(
  id: readonly string[],
  columns: readonly CdcColumn[],
  primaryKey: readonly string[],
  block: SinkBlock,
  options: Options,
): EventEncoder {
  const keyColumns = primaryKey.map((name): Column => {
    const column = columns.find((candidate) => candidate.name === name)
    if (!column)
      throw new RowtailError(
        'MISSING_FIELD',
        `the primary key of ${id.join('.')} is not among its columns`,
        { column: name },
      )
    return column
  })
  const keyed = [{ name: 'TableId', type: STRING }, ...keyColumns]
  const keys = KEY_CODECS[block.keyFormat](keyed, options)

  const layout = ENVELOPES[block.valueFormat]
  const values = json({
    columns: Object.entries(layout.members({ kind: 'ROW', fields: columns, nullable: true })).map(
      ([name, type]) => ({ name, type }),
    ),
    ...encoderOptions(options, block.valueFormat),
  })
  const schema =
    block.includeSchema && layout.takesSchema
      ? encodeUtf8(`{"schema":${stringify(embeddedSchema(columns))},"payload":`)
      : undefined
  const source: Source = { database: id.at(-2) ?? null, table: id.at(-1), primaryKey }

  const tableId = id.join('.')
  const buildKey = compileRowBuilder(keyed.map(({ name }) => name))
  const keyValues = compileRowSplitter(keyed.map(({ name }) => name))

  return ({ before, after }) => {
    const key = keyValues((after ?? before)!)
    key[0] = tableId
    const payload = values.encode({ row: layout.wrap(before, after, source) })
    return {
      key: keys.encode({ row: buildKey(key as Value[]) }),
      value: schema ? Buffer.concat([schema, payload, encodeUtf8('}')]) : payload,
    }
  }
}
