import type { Header } from '@rowtail/core'
import { toHex } from '@rowtail/core/internal'

/** The headers in which Spring writes a big-endian number when it retries a record or gives it up, with their sizes. */
const NUMBER_SIZES: ReadonlyMap<string, readonly number[]> = new Map([
  ...['kafka_dlt-original-', 'kafka_original-', 'x-original-'].flatMap(
    (prefix): [string, number[]][] => [
      [`${prefix}partition`, [4]],
      [`${prefix}offset`, [8]],
      [`${prefix}timestamp`, [8]],
    ],
  ),
  ['kafka_deliveryAttempt', [4]],
  ['retry_topic-attempts', [1, 4]],
  // These two have as few bytes as a time in milliseconds needs.
  ['retry_topic-original-timestamp', [6]],
  ['retry_topic-backoff-timestamp', [6]],
])

/** The number in a header that is known to hold one in binary. */
export function headerNumber({ key, value }: Header): bigint | undefined {
  if (!value || !NUMBER_SIZES.get(key)?.includes(value.length)) return undefined
  // Another producer may put text under the same name.
  const isText = value.every((byte) => byte >= 32 && byte < 127)
  return isText ? undefined : BigInt.asIntN(value.length * 8, BigInt(`0x${toHex(value)}`))
}
