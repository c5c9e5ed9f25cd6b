import { type Row, RowtailError } from '@rowtail/core'
import { isParseError } from '@rowtail/core/internal'
import type { DatumReader } from './read-datum.js'

const FRAMED = 5

/**
 * Reads a datum that should have no framing. The zeros of Confluent's framing read as NULLs and empty
 * strings, so a message that starts like one must be explained to its last byte.
 */
export function readBare(datum: DatumReader, bytes: Uint8Array): Row | null {
  const framed =
    bytes[0] === 0 &&
    bytes[1] === 0 &&
    bytes.length >= FRAMED &&
    (bytes[2]! | bytes[3]! | bytes[4]!) !== 0
  if (!framed) return datum.read(bytes, 0)
  const hint = "It starts as Confluent's framing does: try the format 'avro-confluent'."
  let row: Row | null
  try {
    row = datum.read(bytes, 0)
  } catch (error) {
    throw isParseError(error) ? error.with({ hint }) : error
  }
  const left = datum.unread()
  if (left === 0 || (bytes[2] !== 0 && !explainsRest(datum, bytes))) return row
  throw new RowtailError(
    'MALFORMED_MESSAGE',
    `the schema explains only ${bytes.length - left} of its ${bytes.length} bytes`,
    { position: 0, hint },
  )
}

function explainsRest(datum: DatumReader, bytes: Uint8Array): boolean {
  try {
    datum.read(bytes, FRAMED)
    return datum.unread() === 0
  } catch (error) {
    if (isParseError(error)) return false
    throw error
  }
}
