import { RowtailError } from '../errors.js'
import { limits } from '../limits.js'

const CHUNK_BYTES = 65_536

/**
 * All of a file that is needed at once, such as a schema or a key. A number is a file that is open.
 * A pipe or a device has no size to ask for, so the reading itself stops at the limit. It needs Node.
 */
export function readWholeFile(
  place: string | URL | number,
  maxBytes: number = limits.messageBytes,
): Uint8Array {
  const { closeSync, openSync, readSync } = process.getBuiltinModule('node:fs')
  const file = typeof place === 'number' ? place : openSync(place, 'r')
  const chunk = new Uint8Array(CHUNK_BYTES)
  const parts: Uint8Array[] = []
  let size = 0
  try {
    for (let count = readSync(file, chunk); count > 0; count = readSync(file, chunk)) {
      size += count
      if (size > maxBytes)
        throw new RowtailError(
          'LIMIT_EXCEEDED',
          `it is over the limit of ${maxBytes / 2 ** 20} MiB`,
        )
      parts.push(chunk.slice(0, count))
    }
    return Buffer.concat(parts)
  } finally {
    if (file !== place) closeSync(file)
  }
}
