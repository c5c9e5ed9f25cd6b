import { RowtailError } from '../errors.js'
import { limits } from '../limits.js'

type Compression = 'gzip' | 'zlib' | 'deflate'

/** What Node's zlib gives with the option `info`. */
interface Inflated {
  readonly buffer: Uint8Array
  readonly engine: { readonly bytesWritten: number }
}

/**
 * Inflates with Node's zlib, to no more than a message may hold.
 *
 * Node stops in silence at a zero byte after gzip data, and at any byte after zlib data. Zeros are only
 * padding. Whatever follows them is inflated in its turn, and so is either read or refused.
 */
export function inflateMessage(kind: Compression, bytes: Uint8Array): Uint8Array {
  const parts: Uint8Array[] = []
  let room = limits.messageBytes
  let start = 0
  do {
    const { buffer, engine } = inflatePart(kind, bytes.subarray(start), room)
    // Python's Avro writer leaves a part of a checksum after raw deflate data.
    if (kind === 'deflate') return buffer
    parts.push(buffer)
    room -= buffer.length
    start += engine.bytesWritten
    while (bytes[start] === 0) start++
  } while (start < bytes.length)
  return parts.length === 1 ? parts[0]! : Buffer.concat(parts)
}

function inflatePart(kind: Compression, bytes: Uint8Array, room: number): Inflated {
  if (room <= 0) throw inflatesTooFar(kind)
  const zlib = process.getBuiltinModule('node:zlib')
  const inflate = { gzip: zlib.gunzipSync, zlib: zlib.inflateSync, deflate: zlib.inflateRawSync }[
    kind
  ]
  try {
    return inflate(bytes, { maxOutputLength: room, info: true }) as unknown as Inflated
  } catch (cause) {
    throw (cause as { code?: string }).code === 'ERR_BUFFER_TOO_LARGE'
      ? inflatesTooFar(kind)
      : new RowtailError(
          'MALFORMED_MESSAGE',
          `its ${kind} data is damaged: ${(cause as Error).message}`,
          { cause },
        )
  }
}

export function inflatesTooFar(kind: string): RowtailError {
  return new RowtailError(
    'LIMIT_EXCEEDED',
    `its ${kind} data inflates to over ${limits.messageBytes / 2 ** 20} MiB`,
  )
}

const GLUE_HEADER = 18

/** AWS Glue's framing is a 3, a byte for the compression and a schema's id of 16 bytes. */
export function isGlue(bytes: Uint8Array): boolean {
  return (
    bytes[0] === 3 &&
    bytes.length >= GLUE_HEADER &&
    (bytes[1] === 0 || (bytes[1] === 5 && bytes[GLUE_HEADER] === 0x78))
  )
}

/** What follows Glue's framing, or `undefined` for a message that has none. */
export function glueBody(bytes: Uint8Array): Uint8Array | undefined {
  if (!isGlue(bytes)) return undefined
  return bytes[1] === 0
    ? bytes.subarray(GLUE_HEADER)
    : inflateMessage('zlib', bytes.subarray(GLUE_HEADER))
}
