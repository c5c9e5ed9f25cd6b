import { setTimeout as sleep } from 'node:timers/promises'
import { RowtailError } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import { strictDecoder } from './strict-decoder.js'
import { describeGuess, detectEncoding, type Encoding } from './text-encoding.js'

/** The start of a stream, to look at, and then all of it. */
export interface Peeked {
  readonly head: Buffer
  /** Whether the head is all there is. */
  readonly whole: boolean
  readonly chunks: AsyncIterable<Buffer>
}

const HEAD = 256 * 1024

/** A live pipe may stay silent for long, so a whole line and a pause are enough to go on. */
export async function peek(source: AsyncIterable<Buffer>): Promise<Peeked> {
  const iterator = source[Symbol.asyncIterator]()
  let head = Buffer.alloc(0)
  let pending = iterator.next()
  let whole = false
  while (head.length < HEAD && !whole) {
    const next = await Promise.race([
      pending,
      ...(head.includes(10) ? [sleep(300, undefined, { ref: false })] : []),
    ])
    if (!next) break
    if (next.done) whole = true
    else [head, pending] = [Buffer.concat([head, next.value]), iterator.next()]
  }
  // A failure is met when the chunks are read.
  pending.catch(() => {})
  async function* chunks(): AsyncGenerator<Buffer> {
    yield head
    for (let next = await pending; !next.done; next = await iterator.next()) yield next.value
  }
  return { head, whole, chunks: chunks() }
}

/** The same text as UTF-8 with no byte-order mark. UTF-8 itself passes unchecked, so a bad byte fails one record only. */
export async function asUtf8(
  file: Peeked,
  {
    encoding,
    strictEncoding,
  }: { encoding?: string | undefined; strictEncoding?: boolean | undefined },
  tell: (message: string) => void,
): Promise<Peeked> {
  const found: Encoding =
    encoding === undefined
      ? detectEncoding(file.head, file.whole)
      : { name: encoding, guessed: false }
  const { name, guessed, isUnsafeToWrite } = found
  if (isUnsafeToWrite && strictEncoding)
    throw wrongCall(
      'the file is not UTF-8, and its bytes do not tell its encoding',
      'Name it with --encoding, such as windows-1252, windows-1251, gbk or shift_jis.',
    )
  const decoder = strictDecoder(name)
  if (guessed) tell(describeGuess('the file', found))
  const mark = decoder.encoding === 'utf-8' && file.head.toString('hex', 0, 3) === 'efbbbf' ? 3 : 0
  if (decoder.encoding === 'utf-8' && mark === 0) return file

  async function* converted(): AsyncGenerator<Buffer> {
    let offset = 0
    for await (const chunk of file.chunks) {
      yield mark > 0 ? chunk.subarray(offset === 0 ? mark : 0) : decode(chunk, offset)
      offset += chunk.length
    }
    if (mark === 0) yield decode(undefined, offset)
  }
  function decode(chunk: Buffer | undefined, offset: number): Buffer {
    try {
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }))
    } catch {
      throw new RowtailError(
        'MALFORMED_MESSAGE',
        `the file is not ${name} text, at or after byte ${offset}`,
        { hint: 'Name its encoding with --encoding.' },
      )
    }
  }
  return peek(converted())
}
