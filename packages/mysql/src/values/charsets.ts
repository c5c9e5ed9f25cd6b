import type { MysqlSettings } from '../options.js'
import { Session } from '../server/session.js'

export type Decode = (bytes: Buffer, start: number, end: number) => string

const utf8: Decode = (bytes, start, end) => bytes.toString('utf8', start, end)
const utf16: Decode = (bytes, start, end) =>
  Buffer.from(bytes.subarray(start, end)).swap16().toString('utf16le')

function utf32(bytes: Buffer, start: number, end: number): string {
  let text = ''
  for (let at = start; at < end; at += 4) text += String.fromCodePoint(bytes.readUInt32BE(at))
  return text
}

const STANDARD: Readonly<Record<string, Decode>> = {
  utf8,
  utf8mb4: utf8,
  binary: utf8,
  utf16,
  ucs2: utf16,
  utf16le: (bytes, start, end) => bytes.toString('utf16le', start, end),
  utf32,
  gb18030: (bytes, start, end) => new TextDecoder('gb18030').decode(bytes.subarray(start, end)),
}

const DIGITS = `(${Array.from({ length: 16 }, (_, digit) => `SELECT '${digit.toString(16)}' d`).join(' UNION ALL ')})`

/** Decoders of text. The tables of older character sets come from the server, so that they give what it gives. */
export class Charsets {
  private readonly known = new Map(Object.entries(STANDARD))
  private readonly settings: MysqlSettings

  constructor(settings: MysqlSettings) {
    this.settings = settings
  }

  async decoder(charset: string): Promise<Decode> {
    if (!this.known.has(charset))
      this.known.set(charset, tableDecoder(await this.load(charset.replace(/\W/g, ''))))
    return this.known.get(charset)!
  }

  /** Every character of one or two bytes, and those of three that the Japanese sets start with 8F. */
  private async load(charset: string): Promise<Map<number, string>> {
    const session = await Session.open(this.settings)
    try {
      const [[widest]] = (await session.texts(
        `SELECT maxlen FROM information_schema.character_sets WHERE character_set_name = '${charset}'`,
      )) as [[string]]
      const pairs = `${DIGITS} a, ${DIGITS} b, ${DIGITS} c, ${DIGITS} e WHERE a.d >= '8'`
      const codes = [
        `CONCAT(a.d, b.d) h FROM ${DIGITS} a, ${DIGITS} b`,
        `CONCAT(a.d, b.d, c.d, e.d) h FROM ${pairs}`,
        `CONCAT('8f', a.d, b.d, c.d, e.d) h FROM ${pairs}`,
      ]
      const table = new Map<number, string>()
      for (const select of codes.slice(0, Number(widest))) {
        const own = `CONVERT(UNHEX(h) USING ${charset})`
        for (const [code, text] of await session.texts(
          `SELECT h, CONVERT(${own} USING utf8mb4) FROM (SELECT ${select}) codes WHERE CHAR_LENGTH(${own}) = 1 AND HEX(${own}) = UPPER(h)`,
        ))
          table.set(parseInt(code!, 16), text!)
      }
      return table
    } finally {
      session.close()
    }
  }
}

function tableDecoder(table: ReadonlyMap<number, string>): Decode {
  const singles = Array.from({ length: 256 }, (_, byte) => table.get(byte))
  const keepsAscii = singles.slice(0, 128).every((text, byte) => text === String.fromCharCode(byte))
  return (bytes, start, end) => {
    let at = start
    while (keepsAscii && at < end && bytes[at]! < 128) at++
    let text = bytes.toString('latin1', start, at)
    while (at < end) {
      let [character, size] = [singles[bytes[at]!], 1]
      for (let more = 2; character === undefined && more <= 3 && at + more <= end; more++)
        if ((character = table.get(bytes.readUIntBE(at, more))) !== undefined) size = more
      text += character ?? '?'
      at += size
    }
    return text
  }
}
