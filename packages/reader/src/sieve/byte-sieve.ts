import type { KafkaRecord } from '@rowtail/core'
import type { Needles } from './needles.js'

const SHORT_ESCAPES: Readonly<Record<string, string>> = {
  '"': '"',
  '\\': '\\\\',
  '/': '/',
  '\b': 'b',
  '\f': 'f',
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
}
/** The only characters beyond ASCII whose lower case is in it. */
const ALSO_CAPITAL: Readonly<Record<string, string>> = { k: '\u212a', i: '\u0130' }
/** A number with an exponent prints with digits that it was not written with. */
const EXPONENT = /[:,[\s]-?\d[\d.]*[eE]/g
/** Neighbouring values are searched as one stretch, if no more than this lies between them. */
const MOST_BETWEEN = 1024
/** A longer string is far slower to make. */
const LONGEST_STRETCH = 60_000

const latin1 = (bytes: Uint8Array, start = 0, length = bytes.length): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset + start, length).toString('latin1')
const asBytes = (text: string): string =>
  Array.from(Buffer.from(text), (byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join('')

interface Pattern {
  readonly regex: RegExp
  /** What every match starts with, which is quicker to look for. */
  readonly start?: string
}

/** Patterns over bytes as Latin-1: for the texts themselves, and for any other spelling of one of their characters. */
function patternsOf({ texts, loose }: Needles): Pattern[] {
  const own = texts.join('')
  const capitals = loose
    ? [...new Set(own.toLowerCase())].flatMap((letter) => ALSO_CAPITAL[letter] ?? [])
    : []
  const units = new Set(
    (loose ? own.toLowerCase() + own.toUpperCase() + capitals.join('') : own).split(''),
  )
  const codes = [...units].map((unit) => unit.charCodeAt(0).toString(16).padStart(4, '0'))
  const shorts = [...units].flatMap((unit) => SHORT_ESCAPES[unit] ?? [])
  return [
    ...texts.map((text) => ({ regex: new RegExp(asBytes(text), loose ? 'gi' : 'g') })),
    { regex: new RegExp(`\\\\u(?:${codes.join('|')})`, 'gi'), start: '\\u' },
    ...(shorts.length > 0 ? [{ regex: new RegExp(`\\\\[${shorts.join('')}]`, 'g') }] : []),
    ...capitals.map((capital) => ({ regex: new RegExp(asBytes(capital), 'g') })),
    ...(loose && /^\d+$/.test(own) ? [{ regex: EXPONENT }] : []),
  ]
}

function find({ regex, start }: Pattern, text: string, from: number): number {
  regex.lastIndex = start === undefined ? from : text.indexOf(start, from)
  return regex.lastIndex < 0 ? -1 : (regex.exec(text)?.index ?? -1)
}

/** Copies bytes after a comma, and gives where they end. */
function append(joined: Uint8Array, start: number, bytes: Uint8Array | null): number {
  if (bytes === null) return start
  const { length } = bytes
  joined[start] = 44
  for (let at = 0; at < length; at++) joined[start + 1 + at] = bytes[at]!
  return start + 1 + length
}

/** The records' keys and headers, as one text. */
function besides(records: readonly KafkaRecord[]): string {
  const parts = records.map(({ key }) => key)
  const names = new Set<string>()
  for (const { headers } of records)
    if (headers.length > 0)
      for (const { key, value } of headers) {
        parts.push(value)
        names.add(key)
      }
  parts.push(Buffer.from([...names].join()))
  const joined = Buffer.allocUnsafe(parts.reduce((sum, part) => sum + 1 + (part?.length ?? 0), 0))
  return latin1(
    joined,
    0,
    parts.reduce((length, part) => append(joined, length, part), 0),
  )
}

/** Rules out records of JSON by their bytes alone, a batch at a time. */
export class ByteSieve {
  private readonly patterns: readonly Pattern[]
  private readonly loose: boolean

  constructor(needles: Needles) {
    this.patterns = patternsOf(needles)
    this.loose = needles.loose
  }

  /** For each record, 1 if it may hold a needle. */
  sift(batch: readonly KafkaRecord[]): Uint8Array {
    const kept = new Uint8Array(batch.length)
    const ends = new Float64Array(batch.length)
    for (let first = 0, next = 1; first < batch.length; first = next++) {
      const { value: head } = batch[first]!
      if (head === null) continue
      const { buffer, byteOffset: base } = head
      let end = (ends[first] = head.length)
      for (; next < batch.length && end < LONGEST_STRETCH; next++) {
        const { value } = batch[next]!
        if (value?.buffer !== buffer) break
        const gap = value.byteOffset - base - end
        if (gap < 0 || gap > MOST_BETWEEN) break
        ends[next] = end += gap + value.length
      }
      const text = latin1(head, 0, end)
      for (const pattern of this.patterns)
        for (
          let at = first, found = find(pattern, text, 0);
          found >= 0 && found < end;
          found = find(pattern, text, ends[at]!)
        ) {
          while (ends[at]! <= found) at++
          kept[at] = 1
        }
    }
    if (this.loose) this.siftBesides(batch, kept)
    return kept
  }

  /** Keys and headers are joined and searched too. Where any of them has a needle, each is looked at. */
  private siftBesides(batch: readonly KafkaRecord[], kept: Uint8Array): void {
    // A key in Connect's wrapper may be read as dates and decimals.
    const holds = (text: string): boolean =>
      text.includes('payload') || this.patterns.some((pattern) => find(pattern, text, 0) >= 0)
    if (holds(besides(batch)))
      batch.forEach((record, at) => (kept[at] ||= Number(holds(besides([record])))))
  }
}
