import { limits, RowtailError } from '@rowtail/core'
import { ContainerCursor, MARKER_BYTES, MAX_LONG_BYTES } from './container-layout.js'

const FIRST_LOOK = 4096

/** The bytes of a stream that have been read and not yet used. */
class PendingBytes {
  bytes: Buffer = Buffer.alloc(0)
  private readonly chunks: AsyncIterator<Buffer>

  constructor(source: AsyncIterable<Buffer>) {
    this.chunks = source[Symbol.asyncIterator]()
  }

  /** Reads on until there are `length` bytes, and says whether there are. */
  async fill(length: number): Promise<boolean> {
    const parts = [this.bytes]
    let size = this.bytes.length
    while (size < length) {
      const next = await this.chunks.next()
      if (next.done) break
      parts.push(next.value)
      size += next.value.length
    }
    if (parts.length > 1) this.bytes = Buffer.concat(parts)
    return size >= length
  }

  /** Looks at twice as many bytes each time, until `findEnd` gives an answer. Without one, the end is the stream's. */
  async search(what: string, findEnd: (bytes: Buffer) => number | undefined): Promise<number> {
    for (let length = FIRST_LOOK; length <= limits.messageBytes; length *= 2) {
      const hasMore = await this.fill(length)
      const end = findEnd(this.bytes)
      if (end !== undefined || !hasMore) return end ?? this.bytes.length
    }
    const reason = `${what} of the Avro container is over the limit of ${limits.messageBytes / 2 ** 20} MiB`
    throw new RowtailError('LIMIT_EXCEEDED', reason)
  }

  take(length: number): Buffer {
    const taken = this.bytes.subarray(0, length)
    this.bytes = this.bytes.subarray(length)
    return taken
  }
}

/** Gives `undefined` where the bytes are damaged or too few. The codec says what is wrong with them. */
function measure(bytes: Buffer, read: (cursor: ContainerCursor) => number): number | undefined {
  try {
    return read(new ContainerCursor(bytes))
  } catch (error) {
    if (error instanceof RowtailError) return undefined
    throw error
  }
}

function headerLength(cursor: ContainerCursor): number {
  cursor.header()
  return cursor.position
}

function statedBlockLength(cursor: ContainerCursor): number {
  cursor.long()
  const dataLength = cursor.long()
  return cursor.position + Math.max(0, dataLength) + MARKER_BYTES
}

/** A block ends where its length says, if the marker stands there. A damaged one ends at the next marker. */
async function blockLength(pending: PendingBytes, marker: Buffer): Promise<number> {
  await pending.fill(2 * MAX_LONG_BYTES)
  const stated = measure(pending.bytes, statedBlockLength) ?? Infinity
  const isThere = stated <= limits.messageBytes && (await pending.fill(stated))
  if (isThere && marker.equals(pending.bytes.subarray(stated - MARKER_BYTES, stated))) return stated
  return pending.search('a block', (bytes) => {
    const at = bytes.indexOf(marker)
    return at < 0 ? undefined : at + MARKER_BYTES
  })
}

/**
 * Cuts a container file into small containers, each of which is its header and one block. So a file of
 * any size is read in little memory, and a damaged block costs only its own rows.
 */
export async function* splitContainer(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  const pending = new PendingBytes(source)
  const header = pending.take(
    await pending.search('the header', (bytes) => measure(bytes, headerLength)),
  )
  const marker = header.subarray(-MARKER_BYTES)
  if (!(await pending.fill(1))) yield header
  while (await pending.fill(1))
    yield Buffer.concat([header, pending.take(await blockLength(pending, marker))])
}
