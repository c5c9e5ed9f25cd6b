import type { Row } from '@rowtail/core'

/** The key columns that a CDC message's metadata names, if any. */
export function primaryKeyOf(metadata: Row): readonly string[] | undefined {
  const listed = metadata['pk-names'] ?? metadata['primary-key-columns'] ?? metadata['primary-keys']
  return Array.isArray(listed) && listed.length > 0 ? (listed as string[]) : undefined
}
