import { decodeUtf8 } from '@rowtail/core/internal'
import { type CodePageGuess, guessCodePage } from './guess-code-page.js'

/** The encoding of a file, and whether it is only a guess. */
export interface Encoding extends Partial<CodePageGuess> {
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
  return isMostlyUtf8(head) ? sure('utf-8') : { ...guessCodePage(head), guessed: true }
}

/** A file that is UTF-8 but for a few damaged bytes must not be read as something else. */
function isMostlyUtf8(head: Uint8Array): boolean {
  const runs =
    Buffer.from(head)
      .toString('latin1')
      .match(/[\x80-\xff]+/g) ?? []
  const valid = runs.filter((run) => decodeUtf8(Buffer.from(run, 'latin1')) !== undefined)
  return valid.length > runs.length * 0.8
}

/** The notice for a file whose encoding was guessed. */
export function describeGuess(subject: string, { name, isWeak, rival }: Encoding): string {
  const reading = `${subject} is not UTF-8, and was read as ${name}`
  if (!isWeak) return `${reading}; --encoding names another`
  return `${reading}, which is a weak guess; --encoding names another${rival ? `, such as ${rival}` : ''}`
}
