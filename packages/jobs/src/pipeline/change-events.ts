import type { Row, Value } from '@rowtail/core'
import { isRow } from '@rowtail/core/internal'
import { tryJson } from '@rowtail/json/internal'
import { primaryKeyOf } from '@rowtail/reader/internal'
import type { ChangeEvent } from '@rowtail/routing'
import type { DecodedRecord } from '@rowtail/table'
import { TableShape } from './table-shape.js'

/** Turns decoded change messages into change events. It remembers each table's columns. */
export function changeEventReader(): (decoded: DecodedRecord) => ChangeEvent[] {
  const shapes = new Map<string, TableShape>()
  return (decoded) => {
    const { changes, message, record } = decoded
    if (changes.length === 0) return []
    const metadata = message!.metadata
    const table = tableIdOf(metadata) ?? [record.topic]
    const name = table.join('.')
    if (!shapes.has(name)) shapes.set(name, new TableShape())
    const columns = shapes.get(name)!.columnsOf(
      decoded,
      changes.map(({ row }) => row),
    )
    const primaryKey =
      primaryKeyOf(metadata) ??
      keyNames(record.key).filter((key) => columns.some((column) => column.name === key))
    const base = { table, columns, primaryKey }
    return changes.flatMap(({ kind, row }, index) => {
      if (kind === '-U') return []
      if (kind === '-D') return { ...base, before: row }
      return {
        ...base,
        before:
          kind === '+U' && changes[index - 1]?.kind === '-U' ? changes[index - 1]!.row : undefined,
        after: row,
      }
    })
  }
}

function tableIdOf(metadata: Row): string[] | undefined {
  const parts = [
    metadata.database ?? metadata['source.database'],
    metadata['source.schema'],
    metadata.table ?? metadata['source.table'],
  ]
  // OGG's one field holds the whole id.
  return typeof parts[2] === 'string'
    ? parts
        .filter((part) => typeof part === 'string')
        .flatMap((part, _, all) => (all.length === 1 ? part.split('.') : part))
    : undefined
}

/** Debezium names the key's columns only in the record's key. */
function keyNames(key: Uint8Array | null): string[] {
  const parsed: Value | undefined = key ? tryJson(key) : undefined
  return isRow(parsed) ? Object.keys(isRow(parsed.payload) ? parsed.payload : parsed) : []
}
