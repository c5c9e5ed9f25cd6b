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
  /** Set where the record leaves its message open. It says what was guessed, for a notice. */
  readonly guess?: string | undefined
}

const cursor = new WireCursor()
/** The tag of the name in Apicurio's small message: field 1, with a length. */
const NAME_TAG = 10

const malformed = (reason: string, position?: number): RowtailError =>
  new RowtailError('MALFORMED_MESSAGE', reason, { position })

/** `preferred` is the message that the user named. It is taken only where the record leaves the choice open. */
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

  const byName = (name: string, at: number): Located | undefined =>
    chooseByName(top, name, bytes, at, preferred)
  const front = nameInFront(bytes, start)
  const named = front && byName(front.name, front.end)
  const inHeaders =
    start === 0 ? namedInHeaders(top, record, (name) => byName(name, start)) : undefined
  const stated = [
    named,
    named && afterIndexes(top, bytes, named.start),
    form === 'short' ? afterIndexes(top, bytes, start) : undefined,
    inHeaders,
  ].filter((located) => located !== undefined)
  const exact = stated.find((located) => explains(located.message, bytes, located.start))
  const located =
    exact ??
    (inHeaders ? undefined : exactWithNothingInFront(top, bytes, start, preferred)) ??
    stated.find((candidate) => bytes[candidate.start] !== 0) ??
    newerWithNothingInFront(top, bytes, start, preferred)
  if (located) return located
  throw malformed(
    form === 'short'
      ? 'its message indexes name no message of its schema, and with no indexes the bytes fit none'
      : 'it names no message of its schema, and its bytes fit none',
    start,
  )
}

function withNothingInFront(top: readonly Message[], message: Message, start: number): Located {
  if (top.length > 1) {
    const guess = `the record has no message indexes, so it was read as the first message that it fits, ${message.name}; another record may be read as another, and --message names one for all`
    return { message, start, guess }
  }
  // With its id in a header, a record of a schema's only message leaves nothing open.
  return {
    message,
    start,
    guess:
      start > 0 ? `the record has no message indexes, and was read as ${message.name}` : undefined,
  }
}

function exactWithNothingInFront(
  top: readonly Message[],
  bytes: Uint8Array,
  start: number,
  preferred: Message | undefined,
): Located | undefined {
  if (preferred)
    return explains(preferred, bytes, start) ? { message: preferred, start } : undefined
  const message = top.find((candidate) => explains(candidate, bytes, start))
  return message && withNothingInFront(top, message, start)
}

/** Unknown fields are allowed only where there is no choice of message. */
function newerWithNothingInFront(
  top: readonly Message[],
  bytes: Uint8Array,
  start: number,
  preferred: Message | undefined,
): Located | undefined {
  const message = preferred ?? (top.length === 1 ? top[0] : undefined)
  if (!message || !isWellFormed(bytes, start)) return undefined
  return preferred ? { message, start } : withNothingInFront(top, message, start)
}

/** Whether bytes are wholly fields, of whatever message. */
function isWellFormed(bytes: Uint8Array, start: number): boolean {
  const end = attempt(bytes, start, () => {
    while (cursor.position < bytes.length) cursor.skip(cursor.tag(), bytes.length, 0)
    return cursor.position
  })
  return end !== undefined
}

/** Runs a reading of the bytes from `start`, which may find that they are not of its layout. */
function attempt<T>(bytes: Uint8Array, start: number, read: () => T | undefined): T | undefined {
  cursor.load(bytes)
  cursor.position = start
  try {
    const found = start < bytes.length ? read() : undefined
    return cursor.position <= bytes.length ? found : undefined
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
    return message && { message, start: cursor.position }
  })
}

function nameInFront(bytes: Uint8Array, start: number): { name: string; end: number } | undefined {
  // The small message's length takes one byte or two.
  if (bytes[start + 1] !== NAME_TAG && bytes[start + 2] !== NAME_TAG) return undefined
  return attempt(bytes, start, () => {
    const end = (cursor.varint() >>> 0) + cursor.position
    const isName = cursor.varint() === NAME_TAG && (cursor.varint() >>> 0) + cursor.position === end
    if (!isName || end > bytes.length) return undefined
    return { name: cursor.string(end), end }
  })
}

/** Apicurio writes a name without its package or its outer messages, so several may have it. Top-level ones come first. */
function chooseByName(
  top: readonly Message[],
  name: string,
  bytes: Uint8Array,
  start: number,
  preferred: Message | undefined,
): Located | undefined {
  const all = [...new Set([...top, ...withNested(top)])].filter((message) =>
    `.${message.name}`.endsWith(`.${name}`),
  )
  if (preferred && all.includes(preferred)) return { message: preferred, start }
  if (all.length < 2) return all[0] && { message: all[0], start }
  const fitting = all.filter((message) => explains(message, bytes, start))
  const message = fitting[0] ?? all[0]!
  if (fitting.length === 1) return { message, start }
  const guess = `the record names its message only as ${name}, and was read as ${message.name}, one of ${all.length} with that name; --message names another`
  return { message, start, guess }
}

/** One header has the message's name, and another its Java class, which says nothing if it is `DynamicMessage`. */
function namedInHeaders(
  top: readonly Message[],
  record: RecordContext | undefined,
  byName: (name: string) => Located | undefined,
): Located | undefined {
  const header = record?.part === 'key' ? 'apicurio.protobuf.type.key' : 'apicurio.protobuf.type'
  const name = record?.headers.findLast(({ key }) => key === header)?.value
  const named = name && byName(readUtf8(name))
  if (named) return named
  const javaClass = apicurioHeader(record, 'msgType')
  const message = javaClass && messageIfAny(top, readUtf8(javaClass))
  return message && { message, start: 0 }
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
