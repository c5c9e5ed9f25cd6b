import { encodeUtf8, readUtf8, RowtailError } from '@rowtail/core'
import type { ByteCursor } from '@rowtail/core/internal'
import type { CsvSettings } from './options.js'

/** The fields of one line, with the offset at which each starts. */
export interface Line {
  readonly fields: string[]
  readonly starts: number[]
  /** The error for each field that is not UTF-8, by index. The text of such a field is empty. */
  readonly undecodable: Map<number, RowtailError>
}

const ESCAPED: Readonly<Record<string, number>> = { '0': 0, n: 10, r: 13, t: 9 }

/** Splits lines by Flink's rules, whatever the dialect. Any of its characters may be several bytes. */
export class LineSplitter {
  private readonly cursor: ByteCursor
  private readonly settings: CsvSettings
  private readonly delimiter: Uint8Array
  private readonly quote: Uint8Array | undefined
  private readonly escape: Uint8Array | undefined
  private readonly lineEnd: Uint8Array | undefined

  constructor(cursor: ByteCursor, settings: CsvSettings) {
    const spell = (text?: string): Uint8Array | undefined => (text ? encodeUtf8(text) : undefined)
    this.cursor = cursor
    this.settings = settings
    this.delimiter = encodeUtf8(settings.fieldDelimiter)
    this.quote = spell(settings.quoteCharacter)
    this.escape = spell(settings.escapeCharacter)
    this.lineEnd = spell(settings.lineDelimiter)
  }

  /** Moves past comments and, if asked, blank lines. Says whether a line follows. */
  findLine(skipBlank: boolean): boolean {
    const { cursor } = this
    while (cursor.position < cursor.end) {
      // As in Flink, looking for a comment drops the spaces that start a line.
      const { allowComments } = this.settings
      while (allowComments && cursor.bytes[cursor.position] === 32) cursor.position++
      if (allowComments && cursor.bytes[cursor.position] === 35) this.skipLine()
      else if (!skipBlank || !this.acceptLineEnd()) return true
    }
    return false
  }

  skipLine(): void {
    while (!this.acceptLineEnd()) this.cursor.position++
  }

  readLine(): Line {
    const line: Line = { fields: [], starts: [], undecodable: new Map() }
    do {
      const start = this.cursor.position
      const quoted = this.accept(this.quote)
      const bytes = quoted ? this.readQuoted(start) : this.readUnquoted()
      line.starts.push(start)
      try {
        const text = readUtf8(bytes)
        line.fields.push(this.settings.trimSpaces && !quoted ? text.trim() : text)
      } catch (error) {
        const { position = 0 } = error as RowtailError
        const placed = (error as RowtailError).with({ position: start + Number(quoted) + position })
        line.undecodable.set(line.fields.push('') - 1, placed)
      }
    } while (this.accept(this.delimiter))
    this.acceptLineEnd()
    return line
  }

  private readUnquoted(): Uint8Array {
    const content: number[] = []
    while (!this.at(this.delimiter) && !this.atLineEnd()) content.push(this.readByte())
    return Uint8Array.from(content)
  }

  private readQuoted(start: number): Uint8Array {
    const { cursor } = this
    const content: number[] = []
    for (;;) {
      if (cursor.position >= cursor.end) throw malformed('this quote is never closed', start)
      if (!this.accept(this.quote)) content.push(this.readByte())
      else if (this.accept(this.quote)) content.push(...this.quote!)
      else break
    }
    while (!this.at(this.delimiter) && !this.atLineEnd()) {
      if (cursor.bytes[cursor.position++]! <= 32) continue
      throw malformed('text follows the closing quote', cursor.position - 1)
    }
    return Uint8Array.from(content)
  }

  private readByte(): number {
    const { cursor } = this
    if (!this.accept(this.escape)) return cursor.bytes[cursor.position++]!
    if (cursor.position >= cursor.end) {
      throw malformed('the message ends in an escape character', cursor.position - 1)
    }
    const byte = cursor.bytes[cursor.position++]!
    return ESCAPED[String.fromCharCode(byte)] ?? byte
  }

  private atLineEnd(): boolean {
    const { bytes, position, end } = this.cursor
    if (position >= end) return true
    return this.lineEnd ? this.at(this.lineEnd) : bytes[position] === 10 || bytes[position] === 13
  }

  private acceptLineEnd(): boolean {
    const { cursor } = this
    if (!this.atLineEnd()) return false
    if (cursor.position >= cursor.end || this.accept(this.lineEnd)) return true
    cursor.position += cursor.view.getUint16(cursor.position) === 0x0d0a ? 2 : 1
    return true
  }

  private at(mark: Uint8Array | undefined): boolean {
    const { bytes, position, end } = this.cursor
    if (mark === undefined || bytes[position] !== mark[0] || position + mark.length > end)
      return false
    return mark.length === 1 || mark.every((byte, index) => bytes[position + index] === byte)
  }

  private accept(mark: Uint8Array | undefined): boolean {
    if (!this.at(mark)) return false
    this.cursor.position += mark!.length
    return true
  }
}

export function malformed(reason: string, position?: number, hint?: string): RowtailError {
  return new RowtailError('MALFORMED_MESSAGE', `not valid CSV: ${reason}`, { position, hint })
}
