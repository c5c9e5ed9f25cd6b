import { connectJson } from '@rowtail/connect-json'
import type { Row } from '@rowtail/core'
import { isParseError, lazy } from '@rowtail/core/internal'
import type { DecodedRecord } from '../decoded-record.js'

/** The fields of a record's key: those that its format gave, or else those of its JSON object. */
export function keyRowOf({
  key,
  bareKey,
  record,
}: Pick<DecodedRecord, 'key' | 'bareKey' | 'record'>): Row | undefined {
  if (bareKey !== undefined) return undefined
  return key ?? (record.key?.[0] === 123 ? jsonKeyRow(record.key) : undefined)
}

const connectKeys = lazy(() => connectJson())

/** A JSON key, read by its own schema if it has one. */
export function jsonKeyRow(bytes: Uint8Array): Row | undefined {
  try {
    return connectKeys().decode(bytes)[0]?.row
  } catch (error) {
    if (isParseError(error)) return undefined
    throw error
  }
}
