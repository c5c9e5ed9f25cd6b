import { RowtailError } from '@rowtail/core'
import { decodeUtf8 } from '@rowtail/core/internal'

/** The encoding of a file, and whether it is only a guess. */
export interface Encoding {
  readonly name: string
  readonly guessed: boolean
  /** Whether the text does not look like a language of that code page. */
  readonly doubtful?: boolean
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

const WESTERN_LETTERS =
  /^[\x8a\x8c\x9a\x9c\x92\xc0-\xcf\xd1-\xd6\xd8-\xdc\xdf-\xef\xf1-\xf6\xf8-\xfc]{1,3}$/
const WESTERN_SIGNS =
  /^[\x80\x84\x85\x91-\x97\x99\xa0-\xa3\xa5\xa7\xa9-\xab\xae\xb0-\xb2\xb4\xb5\xb7\xba-\xbd\xbf\xd7]{1,2}$/
/** GB2312's punctuation and its common characters. */
const CHINESE = /[\xa1\xa3\xb0-\xd7][\xa1-\xfe]/g

/** Chinese in GBK is pairs of high bytes. In Western text, they are accents inside words, or signs. */
function guessCodePage(head: Uint8Array): Encoding {
  const text = Buffer.from(head).toString('latin1')
  const found = [...text.matchAll(/[\x80-\xff]+/g)]
  const runs = found.map(([run]) => run)
  // A file that is UTF-8 but for a few damaged bytes must not be read as something else.
  if (
    runs.filter((run) => decodeUtf8(Buffer.from(run, 'latin1')) !== undefined).length >
    runs.length * 0.8
  ) {
    return { name: 'utf-8', guessed: false }
  }
  const share = (fit: readonly string[]): number => fit.join('').length / runs.join('').length
  const inWord = ({ 0: run, index }: RegExpExecArray): boolean =>
    /[a-z]/i.test((text[index - 1] ?? '') + (text[index + run.length] ?? ''))
  const western = share(
    found.flatMap((match) => {
      const letters = match[0].replace(/^[\x84\x91\x93\xa1\xab\xbf]|[\x85\x92-\x94\xbb]$/g, '')
      const fits =
        WESTERN_SIGNS.test(match[0]) ||
        (WESTERN_LETTERS.test(letters) && (letters.length === 1 || inWord(match)))
      return fits ? match[0] : []
    }),
  )
  const characters = runs
    .flatMap((run) => run.match(/../gs) ?? [])
    .filter((pair) => pair.match(CHINESE))
  const chinese = share(characters)
  if (western >= chinese && (western > 0.5 || share(runs.filter((run) => run.length > 1)) < 0.7))
    return { name: 'windows-1252', guessed: true, doubtful: western < 1 }
  // Korean's pairs look the same, but end at 0xC8.
  const korean = characters.length >= 8 && characters.every((pair) => pair[0]! <= '\xc8')
  const valid = !new TextDecoder('gb18030').decode(head, { stream: true }).includes('\ufffd')
  return {
    name: valid ? 'gb18030' : 'windows-1252',
    guessed: true,
    doubtful: !valid || korean || chinese < 0.8,
  }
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
