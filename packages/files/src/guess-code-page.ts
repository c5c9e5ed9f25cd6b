// Nothing in a file names its legacy code page. Each code page here gets a score: the share of the bytes
// beyond ASCII that look like its language. Western and Chinese text are tried first. Russian, Korean
// and Japanese are taken where those fit badly. Text with few distinct characters, or a second good score,
// makes the guess weak.
import { strictDecoder } from './strict-decoder.js'

export interface CodePageGuess {
  readonly name: string
  /** Whether the user should check it. */
  readonly isWeak: boolean
  /** Whether it is too unsure for the text to be written anywhere. */
  readonly isUnsafeToWrite: boolean
  /** Another code page that fits. */
  readonly rival: string | undefined
}

/** With fewer bytes beyond ASCII, any score may be chance. */
const MIN_EVIDENCE = 16
/** A column that repeats two words gives no more evidence than the two words. */
const MIN_DISTINCT_BYTES = 12
/** Korean's syllables are a part of Chinese's range. Chinese text with this many distinct characters would leave it. */
const MIN_DISTINCT_SYLLABLES = 24
const GOOD_SCORE = 0.9
const MOSTLY_KOREAN = 0.7
const BAD_SCORE = 0.5

/** A file's start, as one character for each byte. */
interface Sample {
  readonly bytes: Uint8Array
  readonly text: string
  /** The stretches of bytes beyond ASCII. */
  readonly runs: readonly RegExpExecArray[]
  readonly highBytes: number
}

const highBytesIn = (text: string): number => text.replace(/[\0-\x7f]+/g, '').length

function scoreOf(sample: Sample, fitting: readonly string[]): number {
  return highBytesIn(fitting.join('')) / sample.highBytes
}

function touchesLetter({ text }: Sample, { 0: run, index }: RegExpExecArray): boolean {
  return /[a-z]/i.test((text[index - 1] ?? '') + (text[index + run.length] ?? ''))
}

function decodes({ bytes }: Sample, encoding: string): boolean {
  try {
    strictDecoder(encoding).decode(bytes, { stream: true })
    return true
  } catch {
    return false
  }
}

function pairsIn({ runs }: Sample): string[] {
  return runs.flatMap(([run]) => run.match(/../gs) ?? [])
}

const WESTERN_LETTERS =
  /^[\x8a\x8c\x9a\x9c\x92\xc0-\xcf\xd1-\xd6\xd8-\xdc\xdf-\xef\xf1-\xf6\xf8-\xfc]{1,3}$/
const WESTERN_SIGNS =
  /^[\x80\x84\x85\x91-\x97\x99\xa0-\xa3\xa5\xa7\xa9-\xab\xae\xb0-\xb4\xb5\xb7\xba-\xbd\xbf\xd7]{1,2}$/
const QUOTES_AROUND = /^[\x84\x91\x93\xa1\xab\xbf]|[\x85\x92-\x94\xbb]$/g

/** In Western text, the high bytes are accents inside words, or signs. */
function westernScore(sample: Sample): number {
  const fitting = sample.runs.filter((match) => {
    if (WESTERN_SIGNS.test(match[0])) return true
    const letters = match[0].replace(QUOTES_AROUND, '')
    return WESTERN_LETTERS.test(letters) && (letters.length === 1 || touchesLetter(sample, match))
  })
  return scoreOf(
    sample,
    fitting.map(([run]) => run),
  )
}

/** GB2312's punctuation and its common characters. */
const CHINESE_PAIR = /[\xa1\xa3\xb0-\xd7][\xa1-\xfe]/

/** Korean's syllables lie in the first part of the same range. */
const KOREAN_PAIR = /[\xa1\xa3\xb0-\xc8][\xa1-\xfe]/

function pairScore(sample: Sample, pair: RegExp): number {
  return scoreOf(
    sample,
    pairsIn(sample).filter((found) => pair.test(found)),
  )
}

function koreanScore(sample: Sample): number {
  // The second byte of a syllable that Windows adds may be a letter, so the pairs are cut from the whole text.
  const pairs = sample.text.match(/[\x81-\xfe][^]/g) ?? []
  const score = scoreOf(
    sample,
    pairs.filter((pair) => KOREAN_PAIR.test(pair)),
  )
  return score >= GOOD_SCORE && decodes(sample, 'euc-kr') ? score : 0
}

const CYRILLIC_CAPITAL = '[\\xc0-\\xdf\\xa5\\xa8\\xaa\\xaf\\xb2]'
const CYRILLIC_SMALL = '[\\xe0-\\xff\\xb3\\xb4\\xb8\\xba\\xbf]'
const CYRILLIC_WORD = new RegExp(
  `^(?:\\xb9|[\\x96\\x97]|${CYRILLIC_CAPITAL}+|${CYRILLIC_CAPITAL}?${CYRILLIC_SMALL}+)$`,
)

/** Cyrillic words are high bytes alone, with capitals at the start or throughout. */
function cyrillicScore(sample: Sample): number {
  const fitting = sample.runs.filter(
    (match) =>
      !touchesLetter(sample, match) && CYRILLIC_WORD.test(match[0].replace(QUOTES_AROUND, '')),
  )
  return scoreOf(
    sample,
    fitting.map(([run]) => run),
  )
}

const SHIFT_JIS_CHARACTER = /[\x81-\x9f\xe0-\xfc][^]|[\xa1-\xdf]/g
/** Punctuation, kana and the common kanji, and the half-width kana. */
const COMMON_JAPANESE = /^[\x81-\x98\xa1-\xdf]/

function japaneseScore(sample: Sample): number {
  if (!decodes(sample, 'shift_jis')) return 0
  const characters = sample.text.match(SHIFT_JIS_CHARACTER) ?? []
  return scoreOf(
    sample,
    characters.filter((character) => COMMON_JAPANESE.test(character)),
  )
}

interface UsualGuess {
  readonly name: string
  readonly score: number
  readonly isUnsure: boolean
}

function westernOrChinese(sample: Sample): UsualGuess {
  const western = westernScore(sample)
  const chinese = pairScore(sample, CHINESE_PAIR)
  const longRuns = sample.runs.map(([run]) => run).filter((run) => run.length > 1)
  if (western >= chinese && (western > 0.5 || scoreOf(sample, longRuns) < 0.7))
    return { name: 'windows-1252', score: western, isUnsure: western < 1 }
  if (!decodes(sample, 'gb18030')) return { name: 'windows-1252', score: western, isUnsure: true }
  const korean = pairScore(sample, KOREAN_PAIR)
  const mayBeKorean =
    sample.highBytes >= MIN_EVIDENCE &&
    korean >= (sample.highBytes >= 4 * MIN_EVIDENCE ? GOOD_SCORE * chinese : chinese)
  return { name: 'gb18030', score: chinese, isUnsure: mayBeKorean || chinese < 0.8 }
}

function isSurelyKorean(sample: Sample): boolean {
  const distinct = [...new Set(pairsIn(sample))].filter((pair) => CHINESE_PAIR.test(pair))
  return (
    distinct.length >= MIN_DISTINCT_SYLLABLES && distinct.every((pair) => KOREAN_PAIR.test(pair))
  )
}

/** `bytes` is the start of a text that is not UTF-8. */
export function guessCodePage(bytes: Uint8Array): CodePageGuess {
  const text = Buffer.from(bytes).toString('latin1')
  const runs = [...text.matchAll(/[\x80-\xff]+/g)]
  const sample: Sample = { bytes, text, runs, highBytes: highBytesIn(text) }
  const usual = westernOrChinese(sample)
  const scores = {
    'windows-1251': cyrillicScore(sample),
    'euc-kr': koreanScore(sample),
    shift_jis: japaneseScore(sample),
  }
  const [best, second] = Object.entries(scores)
    .filter(([, score]) => score >= GOOD_SCORE)
    .map(([name]) => name)
  const distinctBytes = new Set(runs.map(([run]) => run).join('')).size
  const isShort = sample.highBytes < MIN_EVIDENCE || distinctBytes < MIN_DISTINCT_BYTES
  const replacesUsual = usual.score < BAD_SCORE || (best === 'euc-kr' && isSurelyKorean(sample))
  if (best !== undefined && replacesUsual) {
    const isWeak = isShort || second !== undefined
    return { name: best, isUnsafeToWrite: true, isWeak, rival: second ?? usual.name }
  }
  // Korean text may have some Chinese characters in it, which lower its own score.
  const mayBeKorean = usual.name === 'gb18030' && pairScore(sample, KOREAN_PAIR) >= MOSTLY_KOREAN
  const rival = best ?? (mayBeKorean ? 'euc-kr' : undefined)
  const isWeak = usual.isUnsure || isShort || rival !== undefined
  return { name: usual.name, isUnsafeToWrite: usual.isUnsure, isWeak, rival }
}
