import { RowtailError } from '@rowtail/core'
import { decodeUtf8 } from '@rowtail/core/internal'

/** The encoding of a file, and whether it is only a guess. */
export interface Encoding {
  readonly name: string
  readonly guessed: boolean
}

/** Tells a file's encoding from its start. UTF-8 and UTF-16 show themselves; a legacy code page is guessed. */
export function detectEncoding(head: Uint8Array, whole: boolean): Encoding {
  const sure = (name: string): Encoding => ({ name, guessed: false })
  const [first, second] = head
  if (first === 0xff && second === 0xfe) return sure('utf-16le')
  if (first === 0xfe && second === 0xff) return sure('utf-16be')
  const sample = head.subarray(0, 512)
  const zeros = [0, 1].map(
    (side) => sample.filter((byte, index) => byte === 0 && index % 2 === side).length,
  )
  if (Math.max(...zeros) > sample.length / 8 && Math.min(...zeros) < sample.length / 16) {
    return sure(zeros[0]! > zeros[1]! ? 'utf-16be' : 'utf-16le')
  }
  // The head may end inside a character.
  const cuts = whole ? [0] : [0, 1, 2, 3]
  if (cuts.some((cut) => decodeUtf8(head, 0, head.length - cut) !== undefined)) return sure('utf-8')
  return guessCodePage(head)
}

/** Chinese in GBK is pairs of high bytes. In Western text, high bytes stand alone among letters. */
function guessCodePage(head: Uint8Array): Encoding {
  const runs =
    Buffer.from(head)
      .toString('latin1')
      .match(/[\x80-\xff]+/g) ?? []
  // A file that is UTF-8 but for a few damaged bytes must not be read as something else.
  if (
    runs.filter((run) => decodeUtf8(Buffer.from(run, 'latin1')) !== undefined).length >
    runs.length * 0.8
  ) {
    return { name: 'utf-8', guessed: false }
  }
  const paired = runs.filter((run) => run.length > 1).join('').length
  return { name: paired > runs.join('').length * 0.7 ? 'gb18030' : 'windows-1252', guessed: true }
}

/** A decoder that refuses what is not in its encoding. */
export function strictDecoder(name: string): InstanceType<typeof TextDecoder> {
  try {
    return new TextDecoder(name, { fatal: true })
  } catch {
    throw new RowtailError('INVALID_OPTION', `unknown encoding '${name}'`, {
      hint: 'Try utf-8, gbk, shift_jis or windows-1252.',
    })
  }
}
