import type { TableEnvironment } from './define/definition.js'
import { plainFormatFor } from './formats.js'
import { createTable, type Table } from './table.js'

/** A table's formats without its columns, which shows the fields that messages really have. */
export function untypedTable(table: Table, environment: TableEnvironment): Table | undefined {
  const { name, needsColumns, schemaType } = table.formats.value
  if (!table.columns || needsColumns) return undefined
  const ownOptions = Object.entries(table.options)
    .map(([key, text]) => [key.replace(/^value\./, ''), text] as const)
    .filter(([key]) => key.startsWith(`${name}.`) && !key.endsWith('.accept-missing-before'))
  // Where the values have a registry's framing, the keys may have it too.
  const keyFormat =
    environment.schemaSource && schemaType !== undefined
      ? plainFormatFor(schemaType, environment.formats)
      : undefined
  const options = {
    format: name,
    ...(keyFormat && { 'key.format': keyFormat.name }),
    ...Object.fromEntries(ownOptions),
  }
  return createTable({ options }, { ...environment, keyIsGuessed: true })
}
