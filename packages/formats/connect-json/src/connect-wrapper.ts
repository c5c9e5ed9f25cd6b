import type { Row, Value } from '@rowtail/core'
import { isRow } from '@rowtail/core/internal'

/** Whether a value is Kafka Connect's `{ schema, payload }`, and nothing more. */
export function isConnectWrapper(value: Value | undefined): value is Row {
  if (!isRow(value) || !('payload' in value) || Object.keys(value).length !== 2) return false
  const { schema } = value
  return (
    schema === null ||
    (isRow(schema) &&
      /^(?:struct|array|map|string|bytes|boolean|double|float\d*|int\d+)$/.test(
        `${schema.type as string}`,
      ))
  )
}
