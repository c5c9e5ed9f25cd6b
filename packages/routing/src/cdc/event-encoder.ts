import {
  type Column,
  encodeUtf8,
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

/** Writes the keys and values of one table, for as long as its schema stays the same. */
export function eventEncoder(
  id: readonly string[],
  columns: readonly CdcColumn[],
  primaryKey: readonly string[],
  block: SinkBlock,
  options: Readonly<Record<string, string>>,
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
  const keys =
    block.keyFormat === 'csv'
      ? csv({ columns: keyed })
      : json({ columns: keyed, ...encoderOptions(options, 'json') })

  const image: SqlType = { kind: 'ROW', fields: columns, nullable: true }
  const images: SqlType = { kind: 'ARRAY', element: image, nullable: true }
  const canal = block.valueFormat === 'canal-json'
  const envelope: Readonly<Record<string, SqlType>> = canal
    ? {
        old: images,
        data: images,
        type: STRING,
        database: STRING,
        table: STRING,
        pkNames: parseType('ARRAY<STRING>'),
      }
    : {
        before: image,
        after: image,
        op: STRING,
        source: parseType('ROW<db STRING, `table` STRING>'),
      }
  const values = json({
    columns: Object.entries(envelope).map(([name, type]) => ({ name, type })),
    ...encoderOptions(options, block.valueFormat),
  })
  const schema =
    block.includeSchema && !canal
      ? encodeUtf8(`{"schema":${stringify(embeddedSchema(columns))},"payload":`)
      : undefined
  const [database = null, table] = [id.at(-2), id.at(-1)]

  const wrap = (before: Row | undefined, after: Row | undefined): object =>
    canal
      ? {
          old: before && after && [before],
          data: [after ?? before],
          type: after ? (before ? 'UPDATE' : 'INSERT') : 'DELETE',
          database,
          table,
          pkNames: primaryKey,
        }
      : { before, after, op: after ? (before ? 'u' : 'c') : 'd', source: { db: database, table } }

  const tableId = id.join('.')
  const buildKey = compileRowBuilder(keyed.map(({ name }) => name))
  const keyValues = compileRowSplitter(keyed.map(({ name }) => name))

  return ({ before, after }) => {
    const key = keyValues((after ?? before)!)
    key[0] = tableId
    const payload = values.encode({ row: wrap(before, after) })
    return {
      key: keys.encode({ row: buildKey(key as Value[]) }),
      value: schema ? Buffer.concat([schema, payload, encodeUtf8('}')]) : payload,
    }
  }
}
