import type { KafkaRecord } from '@rowtail/core'

/** Room for the word and for a line end around it. The limit spares every real message the test. */
const MOST_BYTES = 16
const JSON_NULL = /^[ \t\r\n]*null[ \t\r\n]*$/
const LETTER_N = 0x6e

/** Whether a keyed record's value is the JSON `null`, which Debezium's unwrapping writes for a delete. */
export function isBareNull({ key, value }: KafkaRecord): boolean {
  if (key === null || value === null || value.length > MOST_BYTES) return false
  return value.includes(LETTER_N) && JSON_NULL.test(String.fromCharCode(...value))
}
