import { readUtf8, RowtailError } from '@rowtail/core'
import { chooseMessage, type Message, WireCursor } from '@rowtail/protobuf/internal'
import type { Framing } from '@rowtail/registry/internal'

const cursor = new WireCursor()
/** More than any path or name needs. */
const HEAD = 1024

/** Which of a schema's messages a record holds, and where that starts. */
export function locateMessage(
  top: readonly Message[],
  bytes: Uint8Array,
  { start, vendor, detail }: Framing,
): [Message, number] {
  if (!detail && vendor === 'confluent' && bytes[start] === 0 && top[0]) return [top[0], start + 1]
  cursor.load(detail ?? bytes.subarray(start, start + HEAD))
  const message = vendor === 'confluent' ? byIndexes(top) : byName(top, detail !== undefined)
  cursor.checkEnd(cursor.end)
  return [message, detail ? start : start + cursor.position]
}

/** Confluent writes a count and that many indexes, each among the messages inside the last. None means the first. */
function byIndexes(top: readonly Message[]): Message {
  const next = (): number => (cursor.varint() >>> 0) / 2
  const count = cursor.end === 0 ? 0 : next()
  let message = top[0]
  for (let step = 0; step < count && message; step++)
    message = (step === 0 ? top : message.nested)[next()]
  if (message && Number.isInteger(count)) return message
  throw new RowtailError('MALFORMED_MESSAGE', 'its message indexes name no message of its schema', {
    position: 5,
  })
}

/** Apicurio names it in a header, or in a small message before it. */
function byName(top: readonly Message[], inHeader: boolean): Message {
  if (!inHeader) {
    cursor.sized(cursor.end)
    cursor.tag()
  }
  const end = inHeader ? cursor.end : cursor.sized(cursor.end)
  const name = readUtf8(cursor.bytes, cursor.position, (cursor.position = end))
  try {
    return name === '' && top[0] ? top[0] : chooseMessage(top, name, '')
  } catch (error) {
    throw new RowtailError('MALFORMED_MESSAGE', (error as RowtailError).reason)
  }
}

/** The indexes that lead to a message, as Confluent writes them. */
export function indexesOf(top: readonly Message[], wanted: Message): Uint8Array {
  const pathIn = (messages: readonly Message[]): number[] | undefined =>
    messages
      .map((message, at) =>
        message === wanted ? [at] : pathIn(message.nested)?.toSpliced(0, 0, at),
      )
      .find(Boolean)
  const path = pathIn(top)!
  const varint = (value: number): number[] =>
    value < 128 ? [value] : [(value & 127) | 128, ...varint(value >> 7)]
  return Uint8Array.from(
    wanted === top[0] ? [0] : [path.length, ...path].flatMap((value) => varint(value * 2)),
  )
}
