import type { KafkaRecord } from '@rowtail/core'

/** Whether a keyed record's value is the four bytes `null`, which Debezium's unwrapping writes for a delete. */
export function isBareNull({ key, value }: KafkaRecord): boolean {
  return (
    key !== null &&
    value?.length === 4 &&
    value[0] === 110 &&
    value[1] === 117 &&
    value[2] === 108 &&
    value[3] === 108
  )
}
