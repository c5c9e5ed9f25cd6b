import { isConnectWrapper } from '@rowtail/connect-json/internal'
import type { Detection, Row, SampleMessage, Value } from '@rowtail/core'
import { isRow } from '@rowtail/core/internal'
import { hasAny, hasOnly, isMostlyEnvelopes, jsonContainers } from '@rowtail/json/internal'
import { WIDE_COLUMN_CONNECTORS } from './wide-column.js'

const TIMES = ['ts_ms', 'ts_us', 'ts_ns']
const ENVELOPE_MEMBERS = ['before', 'after', 'op', 'source', 'transaction', ...TIMES]
const MARKER_MEMBERS = ['status', 'id', 'event_count', 'data_collections', ...TIMES]

/**
 * Whether an object is Debezium's envelope, with or without its schema. An application's own event may look
 * much the same, so one that names no database must hold nothing that the format would pass over.
 */
export function isEnvelope(message: Row): boolean {
  const { op, payload, source } = message
  if (hasAny(message, 'schema') && hasAny(message, 'payload') && !hasAny(message, 'op'))
    return isRow(payload) && isEnvelope(payload)
  if (isRow(source) && hasAny(message, 'ddl', 'tableChanges')) return true
  if (op === 'i') return isRow(source) && WIDE_COLUMN_CONNECTORS.includes(source.connector)
  if (typeof op !== 'string' || !/^[crudtm]$/.test(op)) return false
  if (isRow(source) && hasAny(source, 'connector', 'db', 'table', 'collection')) return true
  return hasAny(message, 'before', 'after') && hasOnly(message, ENVELOPE_MEMBERS)
}

/** Heartbeats, transaction markers and wrapped tombstones have no envelope, and say nothing against one. */
function isMarker(message: Value): boolean {
  const payload = isConnectWrapper(message) ? message.payload : message
  if (payload === null) return true
  return isRow(payload) && hasAny(payload, 'ts_ms', 'status') && hasOnly(payload, MARKER_MEMBERS)
}

export function detectDebezium(sample: readonly SampleMessage[]): Detection | boolean {
  if (!isMostlyEnvelopes(sample, isEnvelope, isMarker)) return false
  const values = jsonContainers(sample)
  const wrapped = values.filter((value) => isRow(value) && hasAny(value, 'payload'))
  if (wrapped.length === 0) return true
  return {
    options: wrapped.length === values.length ? { 'debezium-json.schema-include': 'true' } : {},
    label: 'debezium-json with its schema',
  }
}
