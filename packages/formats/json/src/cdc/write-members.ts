import type { Column } from '@rowtail/core'
import { getField } from '@rowtail/core/internal'
import type { JsonWriter } from '../write/json-writer.js'
import { closeContainer, stringify, writeUntyped } from '../write/write-untyped.js'
import { compileRowWriter, type Writer, type WriteSettings } from '../write/write-value.js'

/** Writes an object. A member that is a function writes itself, and `undefined` is left out. */
export function writeMembers(writer: JsonWriter, members: Readonly<Record<string, unknown>>): void {
  const start = writer.length
  for (const [name, member] of Object.entries(members)) {
    if (member === undefined) continue
    writer.key(name)
    if (typeof member === 'function') (member as () => void)()
    else writeUntyped(writer, member)
  }
  closeContainer(writer, start, 123)
}

/** The member for a row image, which may be absent. */
export function imageMember(
  writer: JsonWriter,
  writeRow: Writer,
  row: object | null | undefined,
): (() => void) | null {
  return row ? () => writeRow(writer, row) : null
}

/** The names of the fields that an update changed. */
export function changedFields(
  before: object,
  after: object,
  columns: readonly Column[] | undefined,
): string[] {
  const names = columns?.map(({ name }) => name) ?? Object.keys({ ...before, ...after })
  return names.filter(
    (name) => stringify(getField(before, name)) !== stringify(getField(after, name)),
  )
}

/** Writes only the old values of what an update changed, as Canal and Maxwell do. */
export function writeChanged(
  writer: JsonWriter,
  before: object,
  after: object,
  columns: readonly Column[] | undefined,
  settings: WriteSettings,
): void {
  const names = changedFields(before, after, columns)
  const changed = Object.fromEntries(names.map((name) => [name, getField(before, name) ?? null]))
  const kept = columns?.filter(({ name }) => names.includes(name))
  compileRowWriter(kept, { ...settings, ignoreNullFields: false })(writer, changed)
}
