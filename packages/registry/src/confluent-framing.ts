import { type Bytes, RowtailError } from '@rowtail/core'
import { allocate, checkMessageSize } from '@rowtail/core/internal'

/** A zero byte and a schema id come before the datum. */
export const HEADER = 5

/** The id of a message's schema, or `undefined` if it is not in Confluent's framing. */
export function schemaIdOf(bytes: Uint8Array | null): number | undefined {
  if (!bytes || bytes.length < HEADER || bytes[0] !== 0) return undefined
  return (bytes[1]! << 24) | (bytes[2]! << 16) | (bytes[3]! << 8) | bytes[4]!
}

/** A big-endian number also starts with a zero byte, so the id must be one that a registry could give. */
export function framedId(bytes: Uint8Array | null): number | undefined {
  const id = schemaIdOf(bytes) ?? 0
  return id > 0 && id < 2 ** 24 ? id : undefined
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
