import type { Row } from '@rowtail/core'
import type { DecodedRecord } from '../decoded-record.js'

/** What a line prints as `schema`, and a condition has under that name. It is NULL in a format with no registry. */
export function schemaRowOf({ message }: DecodedRecord): Row | null {
  const schema = message?.schema
  return schema ? { id: schema.id, name: schema.name ?? null } : null
}
