import { RowtailError } from '../errors.js'
import { type Bytes, NodeBuffer } from './bytes.js'

const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })

/** Below this many bytes, decoding by hand beats the call into the runtime. */
const SHORT = 64
const unitsByLength: number[][] = []
const units = new Uint16Array(SHORT)

/** Decodes UTF-8, or gives `undefined` if the bytes are not UTF-8. Nothing is replaced. */
export function decodeUtf8(
  bytes: Uint8Array,
  start = 0,
  end: number = bytes.length,
): string | undefined {
  if (end - start > SHORT) return decodeLong(bytes, start, end)
  let count = 0
  for (let at = start; at < end;) {
    const first = bytes[at]!
    if (first < 0x80) {
      units[count++] = first
      at++
      continue
    }
    // Three bytes that can be neither too long a form nor a surrogate: nearly all of CJK.
    if (first > 0xe0 && first < 0xed && at + 3 <= end) {
      const second = bytes[at + 1]! ^ 0x80
      const third = bytes[at + 2]! ^ 0x80
      if ((second | third) > 0x3f) return undefined
      units[count++] = ((first & 15) << 12) | (second << 6) | third
      at += 3
      continue
    }
    const point = readCodePoint(bytes, at, end)
    if (point < 0) return undefined
    at += point < 0x800 ? 2 : point < 0x10000 ? 3 : 4
    if (point > 0xffff) units[count++] = 0xd7c0 + (point >> 10)
    units[count++] = point > 0xffff ? 0xdc00 + (point & 0x3ff) : point
  }
  const exact = (unitsByLength[count] ??= Array.from({ length: count }, () => 0))
  for (let i = 0; i < count; i++) exact[i] = units[i]!
  return String.fromCharCode.apply(null, exact)
}

function decodeLong(bytes: Uint8Array, start: number, end: number): string | undefined {
  // Node's own decoder is the quickest, but replaces what is wrong, so a replacement is looked into.
  const text = NodeBuffer && (NodeBuffer.prototype as Utf8Slicing).utf8Slice.call(bytes, start, end)
  if (text !== undefined && !text.includes('\ufffd')) return text
  try {
    return strictDecoder.decode(bytes.subarray(start, end))
  } catch {
    return undefined
  }
}

interface Utf8Slicing {
  utf8Slice(this: Uint8Array, start: number, end: number): string
}

/** The code point of the sequence of two or more bytes at `at`, or -1 if it is not valid. */
export function readCodePoint(bytes: Uint8Array, at: number, end: number): number {
  const first = bytes[at]!
  const length = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4
  if (first < 0xc2 || first > 0xf4 || at + length > end) return -1
  let point = first & (0x7f >> length)
  for (let i = 1; i < length; i++) {
    const next = bytes[at + i]!
    if ((next & 0xc0) !== 0x80) return -1
    point = (point << 6) | (next & 0x3f)
  }
  if (length === 3) return point < 0x800 || (point >= 0xd800 && point <= 0xdfff) ? -1 : point
  return length === 4 && (point < 0x10000 || point > 0x10ffff) ? -1 : point
}

/** The offset of the first byte from `start` on that is not UTF-8, or `end`. */
export function findInvalidUtf8(bytes: Uint8Array, start: number, end: number): number {
  let at = start
  while (at < end) {
    const point = bytes[at]! < 0x80 ? bytes[at]! : readCodePoint(bytes, at, end)
    if (point < 0) break
    at += point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4
  }
  return at
}

/** Decodes UTF-8, or throws an error that names the first bad byte. */
export function readUtf8(bytes: Uint8Array, start = 0, end: number = bytes.length): string {
  const text = decodeUtf8(bytes, start, end)
  if (text !== undefined) return text
  const position = findInvalidUtf8(bytes, start, end)
  const found = `the byte 0x${bytes[position]!.toString(16)}`
  throw new RowtailError('INVALID_VALUE', `expected UTF-8 text, found ${found}`, {
    position,
    expected: 'UTF-8 text',
    found,
    hint: 'The producer may write another character set, or binary data.',
  })
}

/** Refuses half of a surrogate pair, which no character set can hold. */
export function checkWellFormed(text: string): string {
  const [half] = /\p{Surrogate}/u.exec(text) ?? []
  if (half === undefined) return text
  const found = `\\u${half.charCodeAt(0).toString(16)}`
  throw new RowtailError(
    'INVALID_VALUE',
    `the text holds half of a surrogate pair, ${found}, which has no UTF-8 form`,
    {
      found,
      hint: 'It may have been cut in the middle of a character.',
    },
  )
}

/** Encodes UTF-8, or throws if the text holds half of a surrogate pair. Nothing is replaced. */
export function encodeUtf8(text: string): Bytes {
  checkWellFormed(text)
  if (NodeBuffer) return NodeBuffer.from(text)
  // A runtime may lack TextEncoder, and every one can percent-encode.
  const octets = encodeURIComponent(text).match(/%..|./g) ?? []
  return Uint8Array.from(octets, (octet) =>
    octet.length > 1 ? parseInt(octet.slice(1), 16) : octet.charCodeAt(0),
  ) as Bytes
}
