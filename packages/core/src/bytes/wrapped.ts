import { RowtailError } from '../errors.js'
import { limits } from '../limits.js'

/** Inflates with Node's zlib, to no more than a message may hold. */
export function inflateMessage(kind: 'gzip' | 'zlib' | 'deflate', bytes: Uint8Array): Uint8Array {
  const zlib = process.getBuiltinModule('node:zlib')
  const inflate =
    kind === 'gzip' ? zlib.gunzipSync : kind === 'zlib' ? zlib.inflateSync : zlib.inflateRawSync
  try {
    return inflate(bytes, { maxOutputLength: limits.messageBytes })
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
