import { type Column, limits, type Row, RowtailError } from '@rowtail/core'
import {
  compareBytes,
  inflateMessage,
  inflatesTooFar,
  lazy,
  loadLibrary,
  type NoticeQueue,
} from '@rowtail/core/internal'
import libraries from '../libraries.cjs'
import { parseSchema } from '../schema/parse-schema.js'
import {
  ContainerCursor,
  isContainer,
  malformedContainer,
  MARKER_BYTES,
} from './container-layout.js'
import { compileDatumReader, type DatumReader } from './read-datum.js'

/** A datum may have no bytes, so its count is limited apart. */
const MAX_EMPTY_ROWS = 65_536
/** A row may take one byte in the file, and a hundred in memory. */
const MAX_ROWS = 2_000_000
const CHECKSUM_BYTES = 4

const snappy = lazy(
  () =>
    loadLibrary(libraries.snappy) as { uncompress(bytes: Uint8Array, most: number): Uint8Array },
)

/** A snappy block ends in the CRC-32 of its data, with the high byte first. */
function inflateSnappy(block: Uint8Array): Uint8Array {
  let data: Uint8Array
  try {
    data = snappy().uncompress(block.subarray(0, -CHECKSUM_BYTES), limits.messageBytes)
  } catch {
    throw malformedContainer('its snappy data is damaged, or over the limit')
  }
  const stated = block.subarray(-CHECKSUM_BYTES).reduce((sum, byte) => sum * 256 + byte, 0)
  if (process.getBuiltinModule('node:zlib').crc32(data) !== stated)
    throw malformedContainer("a block's data is damaged: its checksum is wrong")
  return data
}

function inflateZstandard(block: Uint8Array): Uint8Array {
  const zlib = process.getBuiltinModule('node:zlib') as {
    zstdDecompressSync?(bytes: Uint8Array, options: object): Uint8Array
  }
  if (!zlib.zstdDecompressSync) throw malformedContainer('zstandard needs Node 22.15 or later')
  try {
    return zlib.zstdDecompressSync(block, { maxOutputLength: limits.messageBytes })
  } catch {
    throw malformedContainer('its zstandard data is damaged, or over the limit')
  }
}

function inflate(codec: string, block: Uint8Array): Uint8Array {
  if (codec === 'null') return block
  if (codec === 'deflate') return inflateMessage(codec, block)
  if (codec === 'snappy') return inflateSnappy(block)
  if (codec === 'zstandard') return inflateZstandard(block)
  throw malformedContainer(`its codec ${codec} is not supported`)
}

/** Reads object container files, each by the schema that it holds. */
export function containerReader(
  declared: readonly Column[] | undefined,
  notices: NoticeQueue | undefined,
): (bytes: Uint8Array) => { rows: Row[]; columns: readonly Column[] } {
  let last: { schema: string; datum: DatumReader } | undefined
  return (bytes) => {
    if (!isContainer(bytes)) throw malformedContainer("it does not start with 'Obj'")
    const cursor = new ContainerCursor(bytes)
    const { schema, codec, marker } = cursor.header()
    if (last?.schema !== schema)
      last = { schema, datum: compileDatumReader(parseSchema(schema), declared, notices) }
    const { datum } = last
    const rows: Row[] = []
    let dataBytes = 0
    let rowCount = 0
    while (cursor.position < bytes.length) {
      const isFirst = rowCount === 0 && dataBytes === 0
      const count = cursor.long()
      const stored = cursor.take(cursor.long())
      if (compareBytes(cursor.take(MARKER_BYTES), marker) !== 0)
        throw malformedContainer('a block does not end in its marker')
      const data = inflate(codec, stored)
      dataBytes += data.length
      rowCount += count
      if (dataBytes > limits.messageBytes) throw inflatesTooFar(codec)
      if (count < 0 || rowCount > dataBytes + MAX_EMPTY_ROWS)
        throw malformedContainer('a block has more rows than bytes')
      if (rowCount > MAX_ROWS)
        throw new RowtailError(
          'LIMIT_EXCEEDED',
          `an Avro container has over ${MAX_ROWS} rows in one block or message, which is the limit`,
        )
      if (datum.readMany(data, count, rows, isFirst) > 0)
        throw malformedContainer('a block has more bytes than its rows')
    }
    return { rows, columns: datum.columns }
  }
}
