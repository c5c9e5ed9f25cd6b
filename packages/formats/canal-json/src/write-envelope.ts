import type { Column, Row, SqlType } from '@rowtail/core'
import {
  type CodecContext,
  compileInputCheck,
  getField,
  lazy,
  within,
} from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { changedFields, type Dialect, writeMembers } from '@rowtail/json/internal'
import { toMysqlType } from './mysql-type.js'

export const FRAMES: Dialect['frames'] = {
  insert: ['{"data":[', '],"type":"INSERT"}'],
  delete: ['{"data":[', '],"type":"DELETE"}'],
}

/** Canal writes every value as text. Values that MySQL has no type for stay JSON. */
function speller(type: SqlType): (input: unknown) => unknown {
  if (toMysqlType(type)[0] === 'json') return (input) => input
  const check = compileInputCheck(type)
  return (input) => {
    const value = check(input) as string | number | bigint | boolean | Uint8Array
    if (value instanceof Uint8Array)
      return Array.from(value, (byte) => String.fromCharCode(byte)).join('')
    if (type.kind.startsWith('TIMESTAMP')) return String(value).replace('T', ' ')
    return typeof value === 'number'
      ? stringify(value).replaceAll('"', '')
      : String(typeof value === 'boolean' ? +value : value)
  }
}

export function envelopeWriter({ columns }: CodecContext): Dialect['writeEnvelope'] {
  const spellers = lazy(() => new Map(columns?.map(({ name, type }) => [name, speller(type)])))
  const describe = (part: 0 | 1): Row | null =>
    columns
      ? Object.fromEntries(columns.map(({ name, type }: Column) => [name, toMysqlType(type)[part]]))
      : null

  function spellRow(row: object, names: readonly string[]): Map<string, unknown> {
    return new Map(
      names.map((name) => {
        const value = getField(row, name) ?? null
        try {
          return [name, value === null || !columns ? value : spellers().get(name)!(value)]
        } catch (error) {
          throw within(error, name)
        }
      }),
    )
  }

  return (
    writer,
    { before, after, database = '', table = '', primaryKey = null, timestamp = 0 },
    operation,
  ) => {
    const row = (after ?? before)!
    writeMembers(writer, {
      data: [spellRow(row, columns?.map(({ name }) => name) ?? Object.keys(row))],
      database,
      es: timestamp,
      id: 0,
      isDdl: false,
      mysqlType: describe(0),
      old: before && after ? [spellRow(before, changedFields(before, after, columns))] : null,
      pkNames: primaryKey,
      sql: '',
      sqlType: describe(1),
      table,
      ts: timestamp,
      type: operation.toUpperCase(),
    })
  }
}
