import { limits, readUtf8, RowtailError } from '@rowtail/core'
import { ByteCursor, type NumberMode, showText, tooDeep } from '@rowtail/core/internal'

export const QUOTE = 34
export const COMMA = 44
export const COLON = 58
export const OPEN_ARRAY = 91
export const BACKSLASH = 92
export const CLOSE_ARRAY = 93
export const OPEN_OBJECT = 123
export const CLOSE_OBJECT = 125

const FRAMING_BYTES = 5
const NULL = 0x6e756c6c
const ESCAPES: Readonly<Record<string, string>> = {
  '"': '"',
  '\\': '\\',
  '/': '/',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
}

const isDigit = (byte: number): boolean => byte >= 48 && byte <= 57

/**
 * Reads JSON tokens from bytes. A method that reads a value expects the cursor on its first byte.
 * Like Flink, it accepts raw control characters inside strings, and no other extension.
 */
export class JsonScanner extends ByteCursor {
  /** Which untyped numbers are read as an `ExactNumber`. */
  readonly numberMode: NumberMode | undefined
  /** How many of those it has read. */
  exactNumberCount = 0

  constructor(numberMode?: NumberMode) {
    super()
    this.numberMode = numberMode
  }

  /** Moves past white space and gives the byte there, which is 0 at the end. */
  skipSpace(): number {
    const { bytes } = this
    let byte = bytes[this.position]!
    while (byte === 32 || byte === 10 || byte === 13 || byte === 9) byte = bytes[++this.position]!
    return byte
  }

  peek(): number {
    return this.bytes[this.position]!
  }

  acceptNull(): boolean {
    if (this.view.getInt32(this.position) !== NULL) return false
    this.position += 4
    return true
  }

  /** Steps into an object or array, and says whether it holds anything. */
  open(close: number): boolean {
    this.position++
    if (this.skipSpace() !== close) return true
    this.position++
    return false
  }

  /** Steps past a comma, or out of the container. Says whether more follows. */
  next(close: number): boolean {
    const byte = this.skipSpace()
    if (byte !== COMMA && byte !== close) {
      throw this.malformed(close === CLOSE_OBJECT ? "',' or '}'" : "',' or ']'")
    }
    this.position++
    if (byte === close) return false
    this.skipSpace()
    return true
  }

  /** Reads a key and its colon. */
  readKey(): string {
    if (this.peek() !== QUOTE) throw this.malformed('a key in double quotes')
    const key = this.readString()
    this.skipColon()
    return key
  }

  skipColon(): void {
    if (this.skipSpace() !== COLON) throw this.malformed("':'")
    this.position++
    this.skipSpace()
  }

  readString(): string {
    const start = this.position + 1
    const stop = this.findQuoteOrEscape(start)
    if (this.bytes[stop] !== QUOTE) return this.readEscapedString(start)
    this.position = stop + 1
    return this.stretch(start, stop)
  }

  /** Moves past a number, `true` or `false`, and gives its text. */
  readBareText(): string {
    const start = this.position
    this.skipBare()
    return this.ascii(start, this.position)
  }

  /** Moves past any value, checking its syntax. `depth` counts the containers around it. */
  skipValue(depth: number): void {
    const first = this.peek()
    if (first === QUOTE) return this.skipString()
    if (first !== OPEN_OBJECT && first !== OPEN_ARRAY) return this.skipBare()
    if (depth >= limits.nesting) throw tooDeep(this.position)
    const close = first + 2
    for (let more = this.open(close); more; more = this.next(close)) {
      if (close === CLOSE_OBJECT) {
        if (this.peek() !== QUOTE) throw this.malformed('a key in double quotes')
        this.skipString()
        this.skipColon()
      }
      this.skipValue(depth + 1)
    }
  }

  /** The value at the cursor, in words, once its syntax is known to be right. */
  describeValue(): string {
    const { position } = this
    const first = this.peek()
    if (first === OPEN_OBJECT || first === OPEN_ARRAY) {
      return first === OPEN_OBJECT ? 'an object' : 'an array'
    }
    const text = first === QUOTE ? showText(this.readString()) : this.readBareText().slice(0, 60)
    this.position = position
    return text
  }

  malformed(expected: string, position: number = this.position): RowtailError {
    const byte = this.bytes[position]!
    const found =
      position >= this.end
        ? 'the end of the message'
        : byte > 32 && byte < 127
          ? `'${String.fromCharCode(byte)}'`
          : `the byte 0x${byte.toString(16).padStart(2, '0')}`
    const hint = position === 0 ? this.framingHint() : undefined
    const reason = `not valid JSON: expected ${expected}, found ${found}`
    return new RowtailError('MALFORMED_MESSAGE', reason, { position, expected, found, hint })
  }

  /** A registry's framing is a zero byte and a schema id of four. What follows shows the format. */
  private framingHint(): string | undefined {
    if (this.end < FRAMING_BYTES || this.bytes[0] !== 0) return undefined
    const first = this.end > FRAMING_BYTES ? this.bytes[FRAMING_BYTES] : undefined
    return first === OPEN_OBJECT || first === OPEN_ARRAY
      ? "Five bytes before JSON suggest the 'json-confluent' format."
      : "A zero first byte suggests the 'avro-confluent' format."
  }

  /** Whether the stretch that `findQuoteOrEscape` last crossed holds more than ASCII. */
  private wide = false

  /** Finds the next quote or backslash, or the end of the message. */
  private findQuoteOrEscape(from: number): number {
    const { view, end } = this
    let seen = 0
    for (let at = from; at < end; at += 4) {
      const word = view.getInt32(at, true)
      // A byte that equals another is zero after XOR, and then borrows. The lowest mark is always true.
      const marks =
        (((word ^ 0x22222222) - 0x01010101) | ((word ^ 0x5c5c5c5c) - 0x01010101)) &
        ~word &
        0x80808080
      if (marks !== 0) {
        const lowest = marks & -marks
        this.wide = ((seen | (word & (lowest - 1))) & 0x80808080) !== 0
        return Math.min(end, at + ((31 - Math.clz32(lowest)) >> 3))
      }
      seen |= word
    }
    return end
  }

  private stretch(start: number, stop: number): string {
    return this.wide ? readUtf8(this.bytes, start, stop) : this.ascii(start, stop)
  }

  private readEscapedString(start: number): string {
    let text = ''
    for (this.position = start; ;) {
      const stop = this.findQuoteOrEscape(this.position)
      if (stop >= this.end) throw this.malformed('a closing quote', this.end)
      text += this.stretch(this.position, stop)
      this.position = stop + 1
      if (this.bytes[stop] === QUOTE) return text
      text += this.readEscape()
    }
  }

  private skipString(): void {
    for (this.position++; ; this.readEscape()) {
      const stop = this.findQuoteOrEscape(this.position)
      if (stop >= this.end) throw this.malformed('a closing quote', this.end)
      this.position = stop + 1
      if (this.bytes[stop] === QUOTE) return
    }
  }

  /** Reads what follows a backslash. */
  private readEscape(): string {
    const letter = String.fromCharCode(this.peek())
    if (letter !== 'u') {
      const character = ESCAPES[letter]
      if (character === undefined) throw this.malformed('an escape such as \\n')
      this.position++
      return character
    }
    let unit = 0
    for (let count = 0; count < 4; count++) {
      const byte = this.bytes[++this.position]!
      const lower = byte | 32
      if (!isDigit(byte) && (lower < 97 || lower > 102)) throw this.malformed('a hex digit')
      unit = unit * 16 + (isDigit(byte) ? byte - 48 : lower - 87)
    }
    this.position++
    return String.fromCharCode(unit)
  }

  private skipBare(): void {
    const { bytes } = this
    const first = this.peek()
    if (first === 45 || isDigit(first)) {
      if (first === 45) this.position++
      if (this.peek() === 48) this.position++
      else this.skipDigits()
      if (this.peek() === 46) {
        this.position++
        this.skipDigits()
      }
      if ((this.peek() | 32) === 101) {
        const sign = bytes[++this.position]
        if (sign === 43 || sign === 45) this.position++
        this.skipDigits()
      }
      if (isDigit(this.peek())) throw this.malformed('a number without a leading zero')
      return
    }
    const word = first === 116 ? 'true' : first === 102 ? 'false' : 'null'
    for (let i = 0; i < word.length; i++) {
      if (bytes[this.position + i] !== word.charCodeAt(i)) throw this.malformed('a value')
    }
    this.position += word.length
  }

  private skipDigits(): void {
    if (!isDigit(this.peek())) throw this.malformed('a digit')
    while (isDigit(this.bytes[++this.position]!));
  }
}
