import { type Bytes, type RecordContext, RowtailError } from '@rowtail/core'
import {
  allocate,
  checkMessageSize,
  formatUuid,
  type IdForm,
  type SchemaId,
} from '@rowtail/core/internal'

/** A zero byte and a schema id come before the datum. */
const HEADER = 5

/** How a message names its schema. */
export interface Framing {
  readonly id: SchemaId
  /** Where the datum starts. */
  readonly start: number
  readonly form: IdForm
  /** Where Confluent's header names the schema: the bytes after the id, which are Protobuf's message indexes. */
  readonly headerIndexes: Uint8Array | undefined
}

type Place = Pick<RecordContext, 'headers' | 'part'>

const intAt = (bytes: Uint8Array, at: number): number =>
  (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!

/** Confluent's or Apicurio's framing, in a header or before the datum. */
export function framingOf(bytes: Uint8Array | null, place?: Place): Framing | undefined {
  const inHeader = bytes && place?.headers?.length ? headerFraming(place) : undefined
  const id = inHeader ? undefined : schemaIdOf(bytes)
  if (id === undefined) return inHeader
  // No registry gives the id 0, so those zeros are the upper half of a long id.
  const long = id === 0 && bytes!.length >= HEADER + 4 && intAt(bytes!, HEADER) > 0
  return long
    ? { id: intAt(bytes!, HEADER), start: HEADER + 4, form: 'long', headerIndexes: undefined }
    : { id, start: HEADER, form: 'short', headerIndexes: undefined }
}

function lastHeader({ headers }: Place, name: string): Uint8Array | undefined {
  return headers.findLast(({ key }) => key === name)?.value ?? undefined
}

/** One of the headers that Apicurio's serializers add for the key or the value, such as `encoding`. */
export function apicurioHeader(place: Place | undefined, name: string): Uint8Array | undefined {
  return place?.headers?.length ? lastHeader(place, `apicurio.${place.part}.${name}`) : undefined
}

function headerFraming(place: Place): Framing | undefined {
  // Confluent's header is a version byte, which is 0 before a number and 1 before a GUID.
  const own = lastHeader(place, place.part === 'key' ? '__key_schema_id' : '__value_schema_id')
  const size = own?.[0] === 1 ? 17 : HEADER
  if (own && own.length >= size && own[0]! <= 1) {
    const id = own[0] === 1 ? formatUuid(own.subarray(1, size)) : intAt(own, 1)
    return { id, start: 0, form: 'short', headerIndexes: own.subarray(size) }
  }
  if (!place.headers.some(({ key }) => key.startsWith('apicurio.'))) return undefined
  for (const form of ['globalId', 'contentId'] as const) {
    const id = apicurioHeader(place, form)
    if (id?.length === 4 || id?.length === 8)
      return { id: intAt(id, id.length - 4), start: 0, form, headerIndexes: undefined }
  }
  return undefined
}

/** The id of a message's schema, or `undefined` if it is not in Confluent's framing. */
export function schemaIdOf(bytes: Uint8Array | null): number | undefined {
  if (!bytes || bytes.length < HEADER || bytes[0] !== 0) return undefined
  return (bytes[1]! << 24) | (bytes[2]! << 16) | (bytes[3]! << 8) | bytes[4]!
}

/** A big-endian number also starts with a zero byte, so the id must be one that a registry could give. */
export function likelyFraming(bytes: Uint8Array | null, place?: Place): Framing | undefined {
  const framing = framingOf(bytes, place)
  if (!framing || framing.start === 0) return framing
  return Number(framing.id) > 0 && Number(framing.id) < 2 ** 24 ? framing : undefined
}

/** What tells one schema of a topic from another: the id, with its form unless that is the usual one. */
export function framingKeyOf({ id, form }: Framing): SchemaId {
  return form === 'short' ? id : `${id} ${form}`
}

export function notFramed(bytes: Uint8Array): RowtailError {
  const [first] = bytes
  if (!first) {
    const reason = `a message of ${bytes.length} bytes is too short for a magic byte and a schema id`
    return new RowtailError('MALFORMED_MESSAGE', reason, { position: bytes.length })
  }
  const found = `0x${first.toString(16).padStart(2, '0')}`
  return new RowtailError('MALFORMED_MESSAGE', `expected the magic byte 0x00, found ${found}`, {
    position: 0,
    expected: '0x00',
    found,
    hint:
      first === 123 || first === 91
        ? 'The message looks like JSON.'
        : "For Avro without a registry, the format is 'avro'.",
  })
}

export function frame(id: number, datum: Uint8Array): Bytes {
  checkMessageSize(HEADER + datum.length)
  const bytes = allocate(HEADER + datum.length)
  bytes[0] = 0
  bytes.writeInt32BE(id, 1)
  bytes.set(datum, HEADER)
  return bytes
}
