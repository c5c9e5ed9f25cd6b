import { promisify } from 'node:util'
import { gzip } from 'node:zlib'
import { loadLibrary } from '@rowtail/core/internal'
import libraries from '../libraries.cjs'
import { isWorthIt, nativeLz4, nativeSnappy } from './native.js'
import { WireWriter } from './wire-writer.js'
import { compressZstd } from './zstd.js'

/** In the order of their numbers in a batch's attributes. */
export const COMPRESSIONS = ['none', 'gzip', 'snappy', 'lz4', 'zstd'] as const

export type Compression = (typeof COMPRESSIONS)[number]

interface Lz4 {
  compressBound(length: number): number
  compressBlock(
    from: Uint8Array,
    to: Uint8Array,
    start: number,
    length: number,
    table: Uint32Array,
  ): number
}

/** A frame of independent blocks of up to 64 KiB, the only kind that Kafka reads. */
const LZ4_HEADER = Buffer.from('04224d18604082', 'hex')
/** The library may end a block with a later match than the format allows, which is safe only in a block that is not full. */
const LZ4_BLOCK = 60 * 1024

/** zstd needs `loadZstd` first. */
export function deflate(
  compression: Compression,
  bytes: Uint8Array,
): Uint8Array | Promise<Uint8Array> {
  if (compression === 'gzip') return promisify(gzip)(bytes)
  if (compression === 'snappy') {
    const native = isWorthIt(bytes.length) && nativeSnappy()
    return native
      ? native.compress(bytes)
      : (loadLibrary(libraries.snappy) as { compress(block: Uint8Array): Uint8Array }).compress(
          bytes,
        )
  }
  if (compression === 'lz4') return deflateLz4(bytes)
  return compression === 'zstd' ? compressZstd(bytes) : bytes
}

/** Gives no bytes for a block that it cannot shrink. */
function plainLz4(): (block: Uint8Array) => Uint8Array {
  const lz4 = loadLibrary(libraries.lz4) as Lz4
  const packed = new Uint8Array(lz4.compressBound(LZ4_BLOCK))
  const table = new Uint32Array(1 << 16)
  return (block) =>
    packed.slice(0, lz4.compressBlock(block, packed, 0, block.length, table.fill(0)))
}

async function deflateLz4(bytes: Uint8Array): Promise<Uint8Array> {
  const native = isWorthIt(bytes.length) && nativeLz4()
  const blocks = Array.from({ length: Math.ceil(bytes.length / LZ4_BLOCK) }, (_, at) =>
    bytes.subarray(at * LZ4_BLOCK, (at + 1) * LZ4_BLOCK),
  )
  const all = native
    ? await Promise.all(blocks.map(async (block) => (await native.compress(block)).subarray(4)))
    : blocks.map(plainLz4())
  const frame = new WireWriter(all.reduce((sum, { length }) => sum + length + 4, 16)).raw(
    LZ4_HEADER,
  )
  const size = Buffer.alloc(4)
  for (const [at, packed] of all.entries()) {
    const block = blocks[at]!
    const stored = packed.length === 0 || packed.length >= block.length
    size.writeUInt32LE(stored ? 2 ** 31 + block.length : packed.length)
    frame.raw(size).raw(stored ? block : packed)
  }
  return frame.int32(0).finish()
}
