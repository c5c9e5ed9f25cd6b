import { type Column, encodeUtf8, limits, readUtf8, type Row, RowtailError } from '@rowtail/core'
import {
  compareBytes,
  inflateMessage,
  inflatesTooFar,
  lazy,
  loadLibrary,
  type NoticeQueue,
  toHex,
} from '@rowtail/core/internal'
import libraries from '../libraries.cjs'
import { parseSchema } from '../schema/parse-schema.js'
import { compileDatumReader, type DatumReader } from './read-datum.js'

const SYNC_BYTES = 16
/** A datum may have no bytes, so its count is limited apart. */
const MOST_EMPTY_ROWS = 1000

export function isContainer(bytes: Uint8Array): boolean {
  return bytes[0] === 0x4f && bytes.length > 32 && toHex(bytes.subarray(0, 4)) === '4f626a01'
}

const malformed = (reason: string): RowtailError =>
  new RowtailError('MALFORMED_MESSAGE', `not a valid Avro container: ${reason}`)
const snappy = lazy(
  () =>
    loadLibrary(libraries.snappy) as { uncompress(bytes: Uint8Array, most: number): Uint8Array },
)

function inflate(codec: string, block: Uint8Array): Uint8Array {
  if (codec === 'null') return block
  if (codec === 'deflate') return inflateMessage(codec, block)
  const zlib = process.getBuiltinModule('node:zlib') as {
    zstdDecompressSync?(bytes: Uint8Array, options: object): Uint8Array
  }
  if (codec !== 'snappy' && !(codec === 'zstandard' && zlib.zstdDecompressSync))
    throw malformed(
      codec === 'zstandard'
        ? 'zstandard needs Node 22.15 or later'
        : `its codec ${codec} is not supported`,
    )
  try {
    // A checksum follows a snappy block.
    return codec === 'snappy'
      ? snappy().uncompress(block.subarray(0, -4), limits.messageBytes)
      : zlib.zstdDecompressSync!(block, { maxOutputLength: limits.messageBytes })
  } catch {
    throw malformed(`its ${codec} data is damaged, or over the limit`)
  }
}

/** Reads object container files, each by the schema that it holds. */
export function containerReader(
  declared: readonly Column[] | undefined,
  notices: NoticeQueue | undefined,
): (bytes: Uint8Array) => { rows: Row[]; columns: readonly Column[] } {
  let last: { schema: string; datum: DatumReader } | undefined
  return (bytes) => {
    if (!isContainer(bytes)) throw malformed("it does not start with 'Obj'")
    let at = 4
    function take(length: number): Uint8Array {
      if (!(length >= 0 && at + length <= bytes.length)) throw malformed('it is cut off')
      return bytes.subarray(at, (at += length))
    }
    function long(): number {
      let zigzag = 0
      for (let [scale, byte] = [1, 128]; byte > 127; scale *= 128)
        zigzag += ((byte = take(1)[0]!) & 127) * scale
      return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2
    }
    const header = new Map<string, Uint8Array>([['avro.codec', encodeUtf8('null')]])
    for (let count; (count = long()) !== 0;) {
      if (!(count > 0)) long()
      for (let left = Math.abs(count); left > 0; left--)
        header.set(readUtf8(take(long())), take(long()))
    }
    const [schema, codec] = ['avro.schema', 'avro.codec'].map((name) =>
      readUtf8(header.get(name) ?? new Uint8Array()),
    ) as [string, string]
    if (last?.schema !== schema)
      last = { schema, datum: compileDatumReader(parseSchema(schema), declared, notices) }
    const { datum } = last
    const sync = take(SYNC_BYTES)
    const rows: Row[] = []
    for (let total = 0; at < bytes.length;) {
      const [count, block] = [long(), inflate(codec, take(long()))]
      if ((total += block.length) > limits.messageBytes) throw inflatesTooFar(codec)
      if (compareBytes(take(SYNC_BYTES), sync) !== 0)
        throw malformed('a block does not end in its marker')
      if (!(count >= 0) || rows.length + count > total + MOST_EMPTY_ROWS)
        throw malformed('a block has more rows than bytes')
      if (datum.readMany(block, count, rows) > 0)
        throw malformed('a block has more bytes than its rows')
    }
    return { rows, columns: datum.columns }
  }
}
