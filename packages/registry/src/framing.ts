import { type Bytes, type RecordContext, RowtailError } from '@rowtail/core'
import { allocate, checkMessageSize, formatUuid, type SchemaId } from '@rowtail/core/internal'

/** A zero byte and a schema id come before the datum. */
const HEADER = 5

/** How a message names its schema. */
export interface Framing {
  readonly id: SchemaId
  /** Where the datum starts. */
  readonly start: number
  readonly vendor: 'confluent' | 'apicurio'
  /** Where a header names the schema: what else the headers say of the message's type. */
  readonly detail: Uint8Array | undefined
}

type Place = Pick<RecordContext, 'headers' | 'part'>

const NO_DETAIL = new Uint8Array()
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
    ? { id: intAt(bytes!, HEADER), start: HEADER + 4, vendor: 'apicurio', detail: undefined }
    : { id, start: HEADER, vendor: 'confluent', detail: undefined }
}

function headerFraming({ headers, part }: Place): Framing | undefined {
  const header = (name: string): Uint8Array | undefined =>
    headers.findLast(({ key }) => key === name)?.value ?? undefined
  const own = header(part === 'key' ? '__key_schema_id' : '__value_schema_id') ?? NO_DETAIL
  const size = own[0] === 1 ? 17 : HEADER
  if (own.length >= size && own[0]! <= 1) {
    const id = own[0] === 1 ? formatUuid(own.subarray(1, size)) : intAt(own, 1)
    return { id, start: 0, vendor: 'confluent', detail: own.subarray(size) }
  }
  if (!headers.some(({ key }) => key.startsWith('apicurio.'))) return undefined
  const id = header(`apicurio.${part}.globalId`) ?? header(`apicurio.${part}.contentId`)
  if (id?.length !== 4 && id?.length !== 8) return undefined
  return {
    id: intAt(id, id.length - 4),
    start: 0,
    vendor: 'apicurio',
    detail: header(`apicurio.${part}.msgType`) ?? NO_DETAIL,
  }
}

/** The id of a message's schema, or `undefined` if it is not in Confluent's framing. */
export function schemaIdOf(bytes: Uint8Array | null): number | undefined {
  if (!bytes || bytes.length < HEADER || bytes[0] !== 0) return undefined
  return (bytes[1]! << 24) | (bytes[2]! << 16) | (bytes[3]! << 8) | bytes[4]!
}

/** A big-endian number also starts with a zero byte, so the id must be one that a registry could give. */
export function framedId(bytes: Uint8Array | null, place?: Place): SchemaId | undefined {
  const { id = 0, start } = framingOf(bytes, place) ?? {}
  return start === 0 || (Number(id) > 0 && Number(id) < 2 ** 24) ? id : undefined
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
