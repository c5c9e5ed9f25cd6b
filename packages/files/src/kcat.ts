import type { Header, KafkaRecord, Value } from '@rowtail/core'
import { isRow, NoticeLog } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { tryJson } from '@rowtail/json/internal'
import type { EndFinder } from './cut-pieces.js'
import type { FileLayout, Tell } from './file-layout.js'

/** Reads one line of `kcat -J`, which puts raw bytes into its strings, UTF-8 or not. */
export function kcatRecord(bytes: Buffer): KafkaRecord | undefined {
  // Each byte becomes one character. An escape beyond ASCII is from a later tool, and means UTF-8.
  const text = bytes
    .toString('latin1')
    .replace(/\\\\|(?:\\u(?!00[0-7])[\da-f]{4})+/gi, (escape) =>
      escape === '\\\\'
        ? escape
        : Buffer.from(JSON.parse(`"${escape}"`) as string).toString('latin1'),
    )
  const line = tryJson(Buffer.from(text))
  if (
    !isRow(line) ||
    typeof line.topic !== 'string' ||
    !Number.isInteger(line.partition) ||
    !('payload' in line)
  )
    return undefined
  if (!Number.isInteger(line.offset) || !('tstype' in line || 'broker' in line || 'key' in line))
    return undefined
  const raw = (value: Value | undefined): Buffer | null =>
    value == null
      ? null
      : Buffer.from(typeof value === 'string' ? value : stringify(value), 'latin1')
  const flat = isRow(line.headers)
    ? Object.entries(line.headers).flat()
    : Array.isArray(line.headers)
      ? line.headers
      : []
  const headers = flat.flatMap((name, index): Header[] =>
    index % 2 === 0 ? [{ key: raw(name)?.toString() ?? '', value: raw(flat[index + 1]) }] : [],
  )
  const timestamp = typeof line.ts === 'number' ? line.ts : -1
  return {
    topic: line.topic,
    partition: line.partition as number,
    offset: BigInt(line.offset as number),
    timestamp,
    timestampType:
      line.tstype === 'logappend'
        ? 'LogAppendTime'
        : timestamp === -1
          ? 'NoTimestampType'
          : 'CreateTime',
    leaderEpoch: null,
    key: raw(line.key),
    value: raw(line.payload),
    headers,
  }
}

/** With `-s avro`, a payload is JSON of kcat's own making. */
const DECODED = /"(?:key|value)_schema_id":\d|,"payload":\{/

export function kcatLayout(findEnd: EndFinder, tell: Tell): FileLayout {
  const notices = new NoticeLog((message) => tell({ type: 'notice', message }))
  return {
    kind: 'kcat',
    findEnd,
    read({ bytes, line }) {
      const record = kcatRecord(bytes)
      if (record && notices.isNew('decoded') && DECODED.test(bytes.toString('latin1')))
        notices.once(
          `line ${line} holds Avro that kcat decoded, so a union's value stands wrapped in its branch's name, as in {"string":"a"}; a capture keeps the bytes`,
          'decoded',
        )
      // kcat's own remarks start with a percent sign.
      if (!record && bytes[0] !== 37)
        tell({
          type: 'corrupt',
          message: `line ${line} is not a record from kcat -J, and was skipped`,
        })
      return record ?? []
    },
  }
}
