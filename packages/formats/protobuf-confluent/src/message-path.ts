// Between a schema's id and a Protobuf message, producers say which of the schema's messages it is.
//
// - Confluent's serializers write indexes: a count, and for each step the place among the messages there.
// - Apicurio's write the name, in a small message that follows its length. Version 3 may add indexes after it.
//   With headers on, the name may stand only in a header.
// - Some Node producers write nothing.
//
// The layouts have no marks. Each that the bytes could be is listed, the likeliest first, and the first whose
// message explains the rest of the bytes is taken. Failing that, the bytes are tried as a message with nothing in
// front. A message of a newer schema has unknown fields, and so explains nothing; then what the record states is believed.
import { readUtf8, type RecordContext, RowtailError } from '@rowtail/core'
import { isParseError } from '@rowtail/core/internal'
import {
  chooseMessage,
  explains,
  type Message,
  WireCursor,
  withNested,
} from '@rowtail/protobuf/internal'
import { apicurioHeader, type Framing } from '@rowtail/registry/internal'

/** Which of a schema's messages a record holds, and where that starts. */
export interface Located {
  readonly message: Message
  readonly start: number
  /** Set where the record does not say which message it holds. It counts the messages that its bytes fit. */
  readonly guessedAmong?: number
}

const cursor = new WireCursor()
/** The tag of the name in Apicurio's small message: field 1, with a length. */
const NAME_TAG = 10

const malformed = (reason: string, position?: number): RowtailError =>
  new RowtailError('MALFORMED_MESSAGE', reason, { position })

/** `preferred` is the message that the user named. It is taken only where the record names none. */
export function locateMessage(
  top: readonly Message[],
  bytes: Uint8Array,
  { start, form, headerIndexes }: Framing,
  record: RecordContext | undefined,
  preferred: Message | undefined,
): Located {
  const [first] = top
  if (!first) throw malformed('its schema defines no message')
  if (headerIndexes) {
    const message =
      headerIndexes.length === 0 ? first : afterIndexes(top, headerIndexes, 0)?.message
    if (!message) throw malformed('its message indexes name no message of its schema')
    return { message, start }
  }
  // No message starts with a zero, so this is the index of the first message.
  if (bytes[start] === 0) return { message: first, start: start + 1 }

  const named = afterName(top, bytes, start)
  const inHeaders = start === 0 ? namedInHeaders(top, record) : undefined
  const stated = [
    named,
    named && afterIndexes(top, bytes, named.start),
    form === 'short' ? afterIndexes(top, bytes, start) : undefined,
    inHeaders && { message: inHeaders, start },
  ].filter((located) => located !== undefined)
  const exact = stated.find((located) => explains(located.message, bytes, located.start))
  if (exact) return exact

  if (preferred && !inHeaders && explains(preferred, bytes, start))
    return { message: preferred, start }
  const fitting = inHeaders ? [] : top.filter((message) => explains(message, bytes, start))
  if (fitting[0]) return { message: fitting[0], start, guessedAmong: fitting.length }
  const likeliest = stated.find((located) => bytes[located.start] !== 0)
  if (likeliest) return likeliest
  const isOnlyMessage = top.length === 1
  if (start === 0 && (preferred ?? isOnlyMessage)) return { message: preferred ?? first, start }
  throw malformed(
    form === 'short'
      ? 'its message indexes name no message of its schema, and with no indexes the bytes fit none'
      : 'it names no message of its schema, and its bytes fit none',
    start,
  )
}

/** Runs a reading of the bytes from `start`, which may find that they are not of its layout. */
function attempt(
  bytes: Uint8Array,
  start: number,
  read: () => Message | undefined,
): Located | undefined {
  cursor.load(bytes)
  cursor.position = start
  try {
    const message = start < bytes.length ? read() : undefined
    return message && cursor.position <= bytes.length
      ? { message, start: cursor.position }
      : undefined
  } catch (error) {
    if (isParseError(error)) return undefined
    throw error
  }
}

/** Confluent's numbers are doubled, as Kafka writes a signed varint. A count of 0 means the first message. */
function afterIndexes(
  top: readonly Message[],
  bytes: Uint8Array,
  start: number,
): Located | undefined {
  return attempt(bytes, start, () => {
    const next = (): number => (cursor.varint() >>> 0) / 2
    const count = next()
    if (!Number.isInteger(count)) return undefined
    let message = top[0]
    for (let step = 0; step < count && message; step++)
      message = (step === 0 ? top : message.nested)[next()]
    return message
  })
}

function afterName(top: readonly Message[], bytes: Uint8Array, start: number): Located | undefined {
  // The small message's length takes one byte or two.
  if (bytes[start + 1] !== NAME_TAG && bytes[start + 2] !== NAME_TAG) return undefined
  return attempt(bytes, start, () => {
    const end = (cursor.varint() >>> 0) + cursor.position
    const isName = cursor.varint() === NAME_TAG && (cursor.varint() >>> 0) + cursor.position === end
    if (!isName || end > bytes.length) return undefined
    return messageNamed(top, cursor.string(end))
  })
}

/** Apicurio writes a message's name without its package. A top-level message comes before a nested one. */
function messageNamed(top: readonly Message[], name: string): Message | undefined {
  const hasName = (message: Message): boolean => `.${message.name}`.endsWith(`.${name}`)
  return top.find(hasName) ?? withNested(top).find(hasName)
}

/** One header has the message's name, and another its Java class, which says nothing if it is `DynamicMessage`. */
function namedInHeaders(
  top: readonly Message[],
  record: RecordContext | undefined,
): Message | undefined {
  const header = record?.part === 'key' ? 'apicurio.protobuf.type.key' : 'apicurio.protobuf.type'
  const name = record?.headers.findLast(({ key }) => key === header)?.value
  const named = name && messageNamed(top, readUtf8(name))
  if (named) return named
  const javaClass = apicurioHeader(record, 'msgType')
  return javaClass && messageIfAny(top, readUtf8(javaClass))
}

/** The message with a name or a Java class, if the schema has exactly one. */
export function messageIfAny(
  top: readonly Message[],
  name: string | undefined,
): Message | undefined {
  if (name === undefined) return undefined
  try {
    return chooseMessage(top, name, '')
  } catch (error) {
    if (error instanceof RowtailError) return undefined
    throw error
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
