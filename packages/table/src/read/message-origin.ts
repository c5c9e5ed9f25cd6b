import type { ChangeOrigin, DecodedMessage, Row } from '@rowtail/core'
import { keyColumnNames, tableName, timeOf } from '@rowtail/core/internal'
import { debeziumOrigin } from '@rowtail/debezium-json/internal'

/** Where a message's changes came from. Only a changelog's message has an origin. */
export function originOf(message: DecodedMessage | undefined): ChangeOrigin | undefined {
  return message && (message.origin ?? originInMetadata(message.metadata))
}

/**
 * A plugin or a program need not give an origin. If it is modelled on one of Flink's CDC formats, or wraps one,
 * its metadata has that format's keys, and they say the same. No built-in format comes this way.
 */
function originInMetadata(metadata: Row): ChangeOrigin | undefined {
  if ('source.properties' in metadata) return debeziumOrigin(metadata)
  const table = tableName(
    metadata.database ?? metadata['source.database'],
    metadata['source.schema'],
    metadata.table ?? metadata['source.table'],
  )
  const keyColumns = keyColumnNames(
    metadata['pk-names'] ?? metadata['primary-key-columns'] ?? metadata['primary-keys'],
  )
  if (!('ingestion-timestamp' in metadata)) return (table ?? keyColumns) && { table, keyColumns }
  return {
    table,
    keyColumns,
    time: timeOf(metadata['source.timestamp'] ?? metadata['event-timestamp']),
    captureTime: timeOf(metadata['ingestion-timestamp']),
    omits: 'primary-keys' in metadata ? 'unchanged' : 'nulls-and-unchanged',
  }
}
