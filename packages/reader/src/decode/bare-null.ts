import type { KafkaRecord } from '@rowtail/core'

const NULL = Buffer.from('null')

/** Whether a keyed record's value is the four bytes `null`, which Debezium's unwrapping writes for a delete. */
export function isBareNull({ key, value }: KafkaRecord): boolean {
  return key !== null && value?.length === NULL.length && NULL.equals(value)
}
