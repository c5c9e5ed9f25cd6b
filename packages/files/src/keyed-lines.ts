import type { TimestampType } from '@rowtail/core'
import { tryJson } from '@rowtail/json/internal'
import { lineEnds } from './cut-pieces.js'
import { bareRecord, type FileLayout, type Tell } from './file-layout.js'

/** What the console consumer prints in front of a key, when it is asked to. */
const PLACE =
  /^(?:(CreateTime|LogAppendTime):(\d{1,15})\t|NO_TIMESTAMP\t)?(?:Partition:(\d{1,9})\t)?(?:Offset:(\d{1,18})\t)?(?:NO_HEADERS\t)?/
const NULL = /^(?:null|NULL)?$/

function split(bytes: Buffer): { place: RegExpExecArray; key: Buffer; value: Buffer } | undefined {
  const place = PLACE.exec(bytes.toString('latin1', 0, 100))!
  const tab = bytes.indexOf(9, place[0].length)
  if (tab < 0 && place[0] === '') return undefined
  const key = bytes.subarray(place[0].length, Math.max(tab, place[0].length))
  return { place, key, value: bytes.subarray(Math.max(tab + 1, place[0].length)) }
}

const orNull = (bytes: Buffer): Buffer | null =>
  bytes.length <= 4 && NULL.test(bytes.toString()) ? null : bytes

/** Lines of a key, a tab and a JSON value, as `kcat -K` and Kafka's console consumer print them. */
export function keyedLinesLayout(
  head: Buffer,
  lines: readonly Buffer[],
  topic: string,
  tell: Tell,
): FileLayout | undefined {
  const kinds = lines.map((line) => {
    const { key, value } = split(line) ?? {}
    // JSON may be indented with tabs, or have one between its tokens.
    if (
      !key ||
      !value ||
      (/^\s*[[{"]/.test(key.toString('latin1', 0, 20)) && tryJson(key) === undefined)
    )
      return 'other'
    return orNull(value) === null
      ? 'tombstone'
      : typeof tryJson(value) === 'object'
        ? 'row'
        : 'other'
  })
  const count = (kind: string): number => kinds.filter((found) => found === kind).length
  if (kinds[0] === 'other' || count('row') <= count('other')) return undefined
  tell({
    type: 'notice',
    message: 'each line was read as a key, a tab and a value; --format raw reads whole lines',
  })
  let next = 0n
  return {
    kind: 'json',
    findEnd: lineEnds(head),
    read({ bytes, line }) {
      const { place = [], key, value = bytes } = split(bytes) ?? {}
      const [, timestampType, timestamp, partition = 0, offset = next++] = place
      return {
        ...bareRecord(topic, BigInt(offset), orNull(value), line),
        partition: Number(partition),
        key: key ? orNull(key) : null,
        ...(timestamp && {
          timestamp: Number(timestamp),
          timestampType: timestampType as TimestampType,
        }),
      }
    },
  }
}
