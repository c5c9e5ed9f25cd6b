import type { TableEnvironment } from './define/definition.js'
import { createTable, type Table } from './table.js'

/** A table's formats without its columns, which shows the fields that messages really have. */
export function untypedTwin(
  { columns, format, options }: Table,
  environment: TableEnvironment,
): Table | undefined {
  // These formats know their fields only by the columns.
  if (!columns || ['csv', 'raw', 'avro'].includes(format)) return undefined
  const own = Object.entries(options)
    .map(([key, text]) => [key.replace(/^value\./, ''), text] as const)
    .filter(([key]) => key.startsWith(`${format}.`) && !key.endsWith('.accept-missing-before'))
  const key = environment.schemaSource &&
    format.endsWith('-confluent') && { 'key.format': format.replace('debezium-', '') }
  return createTable(
    { options: { format, ...key, ...Object.fromEntries(own) } },
    { ...environment, keyIsGuessed: true },
  )
}
