// What a DMS message says besides its row.
import { type ChangeOrigin, isRow, type Row, type Value } from '@rowtail/core'

export const METADATA_MEMBERS: Readonly<Record<string, string>> = {
  metadata: `ROW<\`timestamp\` TIMESTAMP_LTZ(6), \`commit-timestamp\` TIMESTAMP_LTZ(6), operation STRING,
    \`schema-name\` STRING, \`table-name\` STRING, \`partition-key-type\` STRING,
    \`transaction-id\` STRING, \`stream-position\` STRING>`,
  control: 'ROW<`table-def` ROW<`primary-key` ARRAY<STRING>>>',
}

export const METADATA_TYPES: Readonly<Record<string, string>> = {
  schema: 'STRING',
  table: 'STRING',
  operation: 'STRING',
  'transaction-id': 'STRING',
  'stream-position': 'STRING',
  'ingestion-timestamp': 'TIMESTAMP_LTZ(6)',
  'event-timestamp': 'TIMESTAMP_LTZ(6)',
}

const rowOf = (value: Value | undefined): Row => (isRow(value) ? value : {})
const textOf = (value: Value | undefined): string | undefined =>
  typeof value === 'string' && value !== '' ? value : undefined

export function metadataOf(members: Row): Row {
  const metadata = rowOf(members.metadata)
  return {
    schema: metadata['schema-name'] ?? null,
    table: metadata['table-name'] ?? null,
    operation: metadata.operation ?? null,
    'transaction-id': metadata['transaction-id'] ?? null,
    'stream-position': metadata['stream-position'] ?? null,
    'ingestion-timestamp': metadata.timestamp ?? null,
    'event-timestamp': metadata['commit-timestamp'] ?? null,
  }
}

export function originOf(members: Row): ChangeOrigin {
  const metadata = rowOf(members.metadata)
  const schema = textOf(metadata['schema-name'])
  const table = textOf(metadata['table-name'])
  const captureTime = textOf(metadata.timestamp)
  // Any other kind of key is shared by many rows: it is the table's name, an attribute or a transaction.
  const isKeyedByRow = metadata['partition-key-type'] === 'primary-key'
  return {
    table: table === undefined ? undefined : [schema ?? [], table].flat(),
    keyColumns: definedKey(members.control),
    position: captureTime === undefined ? undefined : positionOf(captureTime),
    time: textOf(metadata['commit-timestamp']),
    captureTime,
    // Unless the endpoint has IncludeNullAndEmpty.
    omits: 'nulls',
    readKey: () => (isKeyedByRow ? undefined : {}),
  }
}

/** Only a table's definition names its key, and only if the endpoint has IncludeControlDetails. */
function definedKey(control: Value | undefined): string[] | undefined {
  const definition = rowOf(control)['table-def']
  if (!isRow(definition)) return undefined
  return (definition['primary-key'] ?? []) as string[]
}

/** The digits of a time down to its microsecond. */
const TIME_DIGITS = 20

/**
 * A stream position has another form for each database, and the full load's rows have none. But DMS stamps
 * every message as it makes it, which is in the order of the log.
 */
function positionOf(time: string): bigint {
  return BigInt(time.replace(/\D/g, '').slice(0, TIME_DIGITS))
}
