import { NodeBuffer } from './bytes.js'

const ALPHABET = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'
const SEXTETS = new Int8Array(128).fill(-1)
for (let i = 0; i < 64; i++) SEXTETS[ALPHABET.charCodeAt(i)] = i

export function toBase64(bytes: Uint8Array): string {
  if (NodeBuffer) {
    return NodeBuffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('base64')
  }
  let text = ''
  for (let at = 0; at < bytes.length; at += 3) {
    const group = (bytes[at]! << 16) | ((bytes[at + 1] ?? 0) << 8) | (bytes[at + 2] ?? 0)
    for (let i = 0; i < 4; i++)
      text += at + i > bytes.length ? '=' : ALPHABET[(group >> (18 - 6 * i)) & 63]
  }
  return text
}

/**
 * Reads padded base64 in the standard alphabet, with white space allowed between groups of four.
 * The built-in decoders skip what they do not understand, so they cannot tell a bad value.
 */
export function fromBase64(text: string): Uint8Array | undefined {
  const padding = text.endsWith('==') ? 2 : text.endsWith('=') ? 1 : 0
  const bytes = new Uint8Array(Math.max(0, (text.length >> 2) * 3 - padding))
  const sextet = (at: number): number => SEXTETS[text.charCodeAt(at)] ?? -1
  let length = 0
  for (let at = 0; at < text.length;) {
    if (text.charCodeAt(at) <= 32) {
      at++
      continue
    }
    const count = text[at + 3] !== '=' ? 3 : text[at + 2] !== '=' ? 2 : 1
    const group =
      (sextet(at) << 18) |
      (sextet(at + 1) << 12) |
      (count > 1 ? sextet(at + 2) << 6 : 0) |
      (count > 2 ? sextet(at + 3) : 0)
    if (group < 0) return undefined
    for (let i = 0; i < count; i++) bytes[length++] = group >> (16 - 8 * i)
    at += 4
  }
  return length === bytes.length ? bytes : bytes.slice(0, length)
}

/** Reads padded base64 that has `-` and `_` in place of `+` and `/`. */
export function fromUrlSafeBase64(text: string): Uint8Array | undefined {
  return /[+/]/.test(text) ? undefined : fromBase64(text.replaceAll('-', '+').replaceAll('_', '/'))
}
