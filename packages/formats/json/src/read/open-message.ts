import { encodeUtf8, RowtailError } from '@rowtail/core'
import type { JsonScanner } from './scanner.js'

/**
 * Puts the scanner on a message's first token, and says whether there is one. As in Flink, a
 * byte-order mark is skipped and UTF-16 is recognised; byte positions then count its UTF-8 form.
 */
export function openMessage(scanner: JsonScanner, message: Uint8Array): boolean {
  const wide = message.length >= 2 ? detectUtf16(message) : undefined
  scanner.load(wide === undefined ? message : transcode(message, wide))
  if (scanner.view.getUint32(0) >>> 8 === 0xefbbbf && scanner.end >= 3) scanner.position = 3
  scanner.skipSpace()
  return scanner.position < scanner.end
}

function detectUtf16(message: Uint8Array): string | undefined {
  const head = (message[0]! << 8) | message[1]!
  if (head === 0xfeff || head === 0x007b || head === 0x005b) return 'utf-16be'
  if (head === 0xfffe || head === 0x7b00 || head === 0x5b00) return 'utf-16le'
  return undefined
}

function transcode(message: Uint8Array, encoding: string): Uint8Array {
  try {
    return encodeUtf8(new TextDecoder(encoding, { fatal: true }).decode(message))
  } catch {
    const reason = 'not valid JSON: it starts as UTF-16 text does, but is not UTF-16'
    throw new RowtailError('MALFORMED_MESSAGE', reason, { position: 0 })
  }
}
