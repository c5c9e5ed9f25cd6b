import type { Value } from '@rowtail/core'

const TEXT = '__debezium_unavailable_value'
const BYTES = Buffer.from(TEXT)
/** As text, in each `binary.handling.mode`, as an hstore, and as the UUID that is made from it. */
const SPELLINGS = new Set([
  TEXT,
  BYTES.toString('base64'),
  BYTES.toString('hex'),
  `{"${TEXT}":"${TEXT}"}`,
  'b68a35a7-17ad-35b3-af2a-ae46edb4545a',
])

/** Whether Debezium sent its placeholder for a large PostgreSQL value that an update left unchanged. */
export function isPlaceholder(value: Value | undefined): boolean {
  if (typeof value === 'string') return value.length < 70 && SPELLINGS.has(value)
  if (typeof value !== 'object' || value === null) return false
  if (value instanceof Uint8Array) return BYTES.equals(value)
  if (value instanceof Map) return value.has(TEXT)
  if (!Array.isArray(value)) return Object.hasOwn(value, TEXT)
  return value.length === 1
    ? isPlaceholder(value[0])
    : value.length === BYTES.length && value.every((item, i) => Number(item) === BYTES[i])
}
