import { gunzipSync } from 'node:zlib'
import { limits, RowtailError } from '@rowtail/core'
import { loadLibrary } from '@rowtail/core/internal'
import libraries from '../libraries.cjs'
import { viewOf } from './crc.js'
import { decompressZstd, loadZstd } from './zstd.js'

interface Lz4 {
  decompressBlock(
    from: Uint8Array,
    to: Uint8Array,
    start: number,
    length: number,
    at: number,
  ): number
}
interface Snappy {
  uncompress(block: Uint8Array): Uint8Array
}

const LIMIT = limits.inflatedBatchBytes
const INFLATERS = [undefined, inflateGzip, inflateSnappy, inflateLz4, inflateZstd]

/** Loads what `inflate` needs for these attributes and cannot load synchronously. */
export async function prepareInflate(attributes: Iterable<number>): Promise<void> {
  for (const bits of attributes) if (INFLATERS[bits & 7] === inflateZstd) return loadZstd()
}

/** Undoes the compression that the low bits of a batch's attributes name. */
export function inflate(attributes: number, bytes: Uint8Array): Uint8Array {
  const codec = attributes & 7
  if (codec === 0) return bytes
  const inflater = INFLATERS[codec]
  if (!inflater) throw new Error(`it names the unknown compression ${codec}`)
  return inflater(bytes)
}

function checkSize(size: number): void {
  if (size > LIMIT)
    throw new RowtailError('LIMIT_EXCEEDED', 'it inflates past the limit of 256 MiB')
}

function joined(chunks: Uint8Array[]): Uint8Array {
  return chunks.length === 1 ? chunks[0]! : Buffer.concat(chunks)
}

function inflateGzip(bytes: Uint8Array): Uint8Array {
  try {
    return gunzipSync(bytes, {
      maxOutputLength: LIMIT,
      chunkSize: Math.max(1024, bytes.length * 4),
    })
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') checkSize(Infinity)
    throw error
  }
}

/** librdkafka writes one bare block. Java writes a 16-byte header, then blocks with their lengths. */
function inflateSnappy(bytes: Uint8Array): Uint8Array {
  const view = viewOf(bytes)
  const framed = bytes.length >= 16 && view.getUint32(0) === 0x82534e41
  const blocks = framed ? [] : [bytes]
  for (let at = 16; framed && at < bytes.length; at += 4 + view.getUint32(at)) {
    blocks.push(bytes.subarray(at + 4, at + 4 + view.getUint32(at)))
  }
  let total = 0
  for (const block of blocks) {
    let size = 0
    for (let at = 0; at < 5; at++) {
      size += (block[at]! & 127) * 128 ** at
      if (block[at]! < 128) break
    }
    checkSize((total += size))
    if (!(size <= block.length * 32)) throw new Error('a snappy block claims more than it can hold')
  }
  const snappy = loadLibrary(libraries.snappy) as Snappy
  return joined(blocks.map((block) => snappy.uncompress(block)))
}

/** The frame's own checksums are skipped: the batch has one, and old Kafka got the header's wrong. */
function inflateLz4(bytes: Uint8Array): Uint8Array {
  const lz4 = loadLibrary(libraries.lz4) as Lz4
  const view = viewOf(bytes)
  if (view.getUint32(0, true) !== 0x184d2204) throw new Error('it is not an LZ4 frame')
  const flags = bytes[4]!
  let output = Buffer.allocUnsafe(Math.min(LIMIT, bytes.length * 6))
  let length = 0
  for (let at = 7 + (flags & 8 ? 8 : 0) + (flags & 1 ? 4 : 0); view.getInt32(at, true) !== 0;) {
    const stored = view.getInt32(at, true) < 0
    const size = view.getInt32(at, true) & 0x7fffffff
    at += 4
    if (at + size > bytes.length) throw new Error('an LZ4 block runs past the end')
    const end = stored ? length + size : lz4.decompressBlock(bytes, output, at, size, length)
    if (end > output.length) {
      // What did not fit was dropped, so the block is read again into more room.
      checkSize(end)
      output = Buffer.concat([output.subarray(0, length)], Math.min(LIMIT, end * 2))
      if (!stored) lz4.decompressBlock(bytes, output, at, size, length)
    }
    if (stored) output.set(bytes.subarray(at, at + size), length)
    length = end
    at += size + (flags & 16 ? 4 : 0)
  }
  return output.subarray(0, length)
}

function inflateZstd(bytes: Uint8Array): Uint8Array {
  const inflated = decompressZstd(bytes, LIMIT)
  checkSize(inflated?.length ?? Infinity)
  return inflated!
}
