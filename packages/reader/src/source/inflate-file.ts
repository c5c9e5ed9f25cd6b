import type { Gunzip } from 'node:zlib'
import { limits, RowtailError } from '@rowtail/core'
import { compressionOf, inflateZstd, loadZstd } from '../decode/unwrap-value.js'

/** A file's content, with gzip or zstd taken off. */
export async function* inflateFile(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer, void> {
  const chunks = source[Symbol.asyncIterator]()
  const first = await chunks.next()
  if (first.done) return
  const all = (async function* () {
    yield first.value
    yield* { [Symbol.asyncIterator]: () => chunks }
  })()
  const compression = compressionOf(first.value)
  if (!compression) return yield* all
  if (compression === 'zstd') return void (yield await wholeZstd(all))
  yield* gunzip(first.value, chunks)
}

/**
 * Node's inflater stops in silence at a zero byte after gzip data. Zeros are only padding, so a new
 * inflater takes whatever follows them, and either reads or refuses it.
 */
async function* gunzip(first: Buffer, chunks: AsyncIterator<Buffer>): AsyncGenerator<Buffer, void> {
  const { createGunzip } = await import('node:zlib')
  let start: Buffer | undefined = first
  while (start) {
    const inflater = createGunzip({ chunkSize: 1 << 18 })
    const feeding: Promise<Buffer | undefined> = feed(inflater, start, chunks)
    feeding.catch((error: Error) => inflater.destroy(error))
    try {
      yield* inflater.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>
      start = await skipZeros(await feeding, chunks)
    } catch (cause) {
      const reason = `the file's gzip data is damaged or cut off: ${(cause as Error).message}`
      throw new RowtailError('MALFORMED_MESSAGE', reason, { cause })
    } finally {
      inflater.destroy()
    }
  }
}

async function nextChunk(chunks: AsyncIterator<Buffer>): Promise<Buffer | undefined> {
  const next = await chunks.next()
  return next.done ? undefined : next.value
}

/** Feeds an inflater until the input ends, or until it takes no more. It gives the bytes that were not taken. */
async function feed(
  inflater: Gunzip,
  first: Buffer,
  chunks: AsyncIterator<Buffer>,
): Promise<Buffer | undefined> {
  let fed = 0
  let chunk: Buffer | undefined = first
  while (chunk) {
    await new Promise<void>((resolve, reject) =>
      inflater.write(chunk, (error) => (error ? reject(error) : resolve())),
    )
    fed += chunk.length
    if (inflater.bytesWritten < fed) return chunk.subarray(inflater.bytesWritten - fed)
    chunk = await nextChunk(chunks)
  }
  inflater.end()
  return undefined
}

async function skipZeros(
  first: Buffer | undefined,
  chunks: AsyncIterator<Buffer>,
): Promise<Buffer | undefined> {
  for (let chunk = first; chunk; chunk = await nextChunk(chunks)) {
    const start = chunk.findIndex((byte) => byte !== 0)
    if (start >= 0) return chunk.subarray(start)
  }
  return undefined
}

/** The library has no streams. */
async function wholeZstd(chunks: AsyncIterable<Buffer>): Promise<Buffer> {
  const tooLarge = (): RowtailError =>
    new RowtailError(
      'LIMIT_EXCEEDED',
      `the file holds over ${limits.inflatedBatchBytes / 2 ** 20} MiB of zstd data`,
      { hint: 'Pipe it through zstdcat into --file -.' },
    )
  const parts: Buffer[] = []
  let size = 0
  for await (const chunk of chunks) {
    if ((size += chunk.length) > limits.inflatedBatchBytes) throw tooLarge()
    parts.push(chunk)
  }
  await loadZstd()
  const content = inflateZstd(Buffer.concat(parts), limits.inflatedBatchBytes)
  if (!content) throw tooLarge()
  return Buffer.from(content)
}
