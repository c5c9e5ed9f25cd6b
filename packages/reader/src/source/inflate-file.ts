import { pipeline, Readable } from 'node:stream'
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
  const inflater = (await import('node:zlib')).createGunzip({ chunkSize: 1 << 18 })
  try {
    yield* pipeline(Readable.from(all), inflater, () => {}) as AsyncIterable<Buffer>
  } catch (cause) {
    throw new RowtailError(
      'MALFORMED_MESSAGE',
      `the file's gzip data is damaged or cut off: ${(cause as Error).message}`,
      { cause },
    )
  }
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
