import { encodeUtf8, invalidValue, readUtf8, RowtailError } from '@rowtail/core'

/** Text to bytes and back. Both directions throw rather than replace a character. */
export interface Charset {
  decode(bytes: Uint8Array): string
  encode(text: string): Uint8Array
}

/** Java's names that the web's encoding standard spells differently. */
const JAVA_NAMES: Readonly<Record<string, string>> = {
  ms936: 'gbk',
  cp936: 'gbk',
  ms932: 'shift_jis',
  ms949: 'euc-kr',
  ms950: 'big5',
}

/** The charset with this name, if the runtime knows it. */
export function findCharset(name: string): Charset | undefined {
  const folded = name.toLowerCase().replace(/[-_]/g, '')
  if (folded === 'utf8') return { decode: (bytes) => readUtf8(bytes), encode: encodeUtf8 }
  // The web reads both of these as windows-1252.
  if (/^(?:(?:iso)?88591|latin1|l1)$/.test(folded)) return firstCodePoints(name, 256)
  if (/^(?:us)?ascii$/.test(folded)) return firstCodePoints(name, 128)
  const [, bits, order] = /^utf(16|32)(be|le)?$/.exec(folded) ?? []
  if (bits) return wideUnicode(name, bits === '16' ? 2 : 4, order)
  try {
    return legacyCharset(name, new TextDecoder(JAVA_NAMES[folded] ?? name, { fatal: true }))
  } catch {
    return undefined
  }
}

function notText(name: string, position?: number): RowtailError {
  return invalidValue(`${name} text`, 'other bytes', undefined, { position, option: 'raw.charset' })
}

function cannotHold(name: string, character: string): RowtailError {
  const reason = `${name} has no character ${JSON.stringify(character)}`
  return new RowtailError('INVALID_VALUE', reason, { option: 'raw.charset' })
}

function firstCodePoints(name: string, count: number): Charset {
  return {
    decode(bytes) {
      const position = bytes.findIndex((byte) => byte >= count)
      if (position >= 0) throw notText(name, position)
      return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')
    },
    encode: (text) =>
      Uint8Array.from(text, (character) => {
        if (character.charCodeAt(0) >= count) throw cannotHold(name, character)
        return character.charCodeAt(0)
      }),
  }
}

/** With no order in its name, it obeys a byte-order mark, and UTF-16 writes a big-endian one. */
function wideUnicode(name: string, width: 2 | 4, order: string | undefined): Charset {
  return {
    decode(bytes) {
      if (bytes.length % width !== 0) throw notText(name, bytes.length - 1)
      const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
      const little = order === undefined ? bytes[0] === 0xff && bytes[1] === 0xfe : order === 'le'
      let text = ''
      for (let at = 0; at < bytes.length; at += width) {
        const unit = width === 2 ? view.getUint16(at, little) : view.getUint32(at, little)
        if (unit > 0x10ffff) throw notText(name, at)
        if (at > 0 || order !== undefined || unit !== 0xfeff) text += String.fromCodePoint(unit)
      }
      if (/\p{Cs}/u.test(text)) throw notText(name)
      return text
    },
    encode(text) {
      const [half] = /\p{Surrogate}/u.exec(text) ?? []
      if (half) throw cannotHold(name, half)
      const marked = width === 2 && order === undefined && text !== '' ? `\ufeff${text}` : text
      const units = width === 2 ? marked.split('') : [...marked]
      const view = new DataView(new ArrayBuffer(units.length * width))
      units.forEach((unit, index) =>
        view[width === 2 ? 'setUint16' : 'setUint32'](
          index * width,
          unit.codePointAt(0)!,
          order === 'le',
        ),
      )
      return new Uint8Array(view.buffer)
    },
  }
}

/**
 * Runtimes decode the legacy charsets but do not encode them, so the decoder is inverted on first
 * use. That keeps the package free of code-page tables and of `Buffer`.
 */
function legacyCharset(name: string, decoder: InstanceType<typeof TextDecoder>): Charset {
  let spellings: Map<string, number[]> | undefined
  return {
    decode(bytes) {
      try {
        // Streaming avoids a shortcut in some Node versions that reads windows-1252 as Latin-1.
        return decoder.decode(bytes, { stream: true }) + decoder.decode()
      } catch {
        throw notText(name)
      }
    },
    encode: (text) =>
      Uint8Array.from(
        [...text].flatMap((character) => {
          spellings ??= invert(decoder.encoding)
          const spelling = spellings.get(character) ?? beyondBmp(decoder.encoding, character)
          if (!spelling) throw cannotHold(name, character)
          return spelling
        }),
      ),
  }
}

function invert(encoding: string): Map<string, number[]> {
  const decoder = new TextDecoder(encoding)
  const spellings = new Map<string, number[]>()
  const learn = (spelling: number[]): boolean => {
    const text = decoder.decode(Uint8Array.from(spelling), { stream: true }) + decoder.decode()
    const known = text.length === 1 && text !== '\ufffd'
    if (known && !spellings.has(text)) spellings.set(text, spelling)
    return known
  }
  for (let first = 0; first < 256; first++) {
    // Only Windows spells the euro sign 0x80 in GBK.
    if ((first === 0x80 && encoding.startsWith('gb')) || learn([first])) continue
    for (let second = 0x40; second < 0xff; second++) learn([first, second])
  }
  if (encoding === 'gb18030') for (let index = 0; index < 39_420; index++) learn(fourBytes(index))
  return spellings
}

function beyondBmp(encoding: string, character: string): number[] | undefined {
  if (encoding !== 'gb18030' || character.length === 1) return undefined
  return fourBytes(189_000 + character.codePointAt(0)! - 0x10000)
}

/** GB18030 counts its four-byte codes in the mixed radix 126, 10, 126, 10. */
function fourBytes(index: number): number[] {
  const { floor } = Math
  return [
    0x81 + floor(index / 12_600),
    0x30 + (floor(index / 1260) % 10),
    0x81 + (floor(index / 10) % 126),
    0x30 + (index % 10),
  ]
}
