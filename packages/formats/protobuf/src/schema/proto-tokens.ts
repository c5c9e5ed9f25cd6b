import { encodeUtf8, RowtailError } from '@rowtail/core'

interface Token {
  readonly kind: 'word' | 'number' | 'string' | 'symbol' | 'end'
  /** A string's text has its quotes and escapes. */
  readonly text: string
  readonly start: number
}

const SPACE_OR_COMMENT = /\s+|\/\/.*|\/\*[^]*?\*\//y
const TOKEN =
  /([A-Za-z_]\w*)|(0[xX][\da-fA-F]+|(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)|("[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*')|[^]/y

const ESCAPE =
  /\\(?:([0-7]{1,3})|[xX]([\da-fA-F]{1,2})|((?:u[\da-fA-F]{4})(?:\\u[dD][c-fC-F][\da-fA-F]{2})?)|U([\da-fA-F]{8})|(.))|(\p{Surrogate})|[^\\\p{Surrogate}]+/gu
const LETTER_ESCAPES: Readonly<Record<string, number>> = {
  a: 7,
  b: 8,
  t: 9,
  n: 10,
  v: 11,
  f: 12,
  r: 13,
}
const MAX_CODE_POINT = 0x10ffff

/** Stands for a byte of a file that is not UTF-8. No valid text holds it. */
const INVALID_BYTE = 0xff

/** The bytes of a string's content. An octal or a hex escape is one byte, and `\u` is one character. */
export function unescapeBytes(content: string): Uint8Array {
  const bytes: number[] = []
  const addText = (text: string): void => encodeUtf8(text).forEach((byte) => bytes.push(byte))
  for (const [whole, octal, hex, units, codePoint, letter, invalid] of content.matchAll(ESCAPE)) {
    if (octal !== undefined) bytes.push(parseInt(octal, 8))
    else if (hex !== undefined) bytes.push(parseInt(hex, 16))
    else if (units !== undefined) addText(JSON.parse(`"\\${units}"`) as string)
    else if (codePoint !== undefined)
      addText(String.fromCodePoint(Math.min(parseInt(codePoint, 16), MAX_CODE_POINT)))
    else if (invalid !== undefined) bytes.push(INVALID_BYTE)
    else if (letter !== undefined && Object.hasOwn(LETTER_ESCAPES, letter))
      bytes.push(LETTER_ESCAPES[letter]!)
    else addText(letter ?? whole)
  }
  return Uint8Array.from(bytes)
}

export function invalidSchema(reason: string, hint?: string): RowtailError {
  return new RowtailError('INVALID_SCHEMA', `the Protobuf schema is not valid: ${reason}`, { hint })
}

/** A cursor over the tokens of a `.proto` file. */
export class ProtoTokens {
  current: Token
  private readonly source: string

  constructor(source: string) {
    this.source = source
    this.current = this.readAt(0)
  }

  private readAt(from: number): Token {
    let start = from
    SPACE_OR_COMMENT.lastIndex = start
    while (SPACE_OR_COMMENT.test(this.source)) start = SPACE_OR_COMMENT.lastIndex
    if (this.source.startsWith('/*', start)) throw this.error('a comment is never closed', start)
    TOKEN.lastIndex = start
    const [text, word, number, string] = TOKEN.exec(this.source) ?? []
    if (text === undefined) return { kind: 'end', text: '', start }
    if (word !== undefined) return { kind: 'word', text, start }
    if (number !== undefined) return { kind: 'number', text, start }
    return { kind: string === undefined ? 'symbol' : 'string', text, start }
  }

  /** The token that follows the given one. */
  after({ start, text }: Token): Token {
    return this.readAt(start + text.length)
  }

  next(): Token {
    const token = this.current
    if (token.kind === 'end') throw this.error('it ends too soon')
    this.current = this.after(token)
    return token
  }

  accept(text: string): boolean {
    if (this.current.text !== text) return false
    this.next()
    return true
  }

  expect(text: string): void {
    if (!this.accept(text)) throw this.unexpected(`'${text}'`)
  }

  word(): string {
    if (this.current.kind !== 'word') throw this.unexpected('a name')
    return this.next().text
  }

  /** A name with any dots in it, or in front of it. */
  dottedName(): string {
    let name = (this.accept('.') ? '.' : '') + this.word()
    while (this.accept('.')) name += `.${this.word()}`
    return name
  }

  /** Strings that stand side by side are one. */
  bytes(): Uint8Array {
    if (this.current.kind !== 'string') throw this.unexpected('a text in quotes')
    const bytes: number[] = []
    while (this.current.kind === 'string')
      for (const byte of unescapeBytes(this.next().text.slice(1, -1))) bytes.push(byte)
    return Uint8Array.from(bytes)
  }

  text(): string {
    return new TextDecoder('utf-8', { ignoreBOM: true }).decode(this.bytes())
  }

  /** A number or a name, with any sign. An integer in hex or octal is given in decimal. */
  constant(): string {
    const sign = this.accept('-') ? '-' : ''
    this.accept('+')
    if (this.current.kind !== 'number') return sign + this.dottedName()
    const { text } = this.next()
    if (/^0[0-7]+$/.test(text)) return sign + BigInt(`0o${text}`)
    return sign + (/^0x/i.test(text) ? BigInt(text) : text)
  }

  integer(): number {
    const { start } = this.current
    const text = this.constant()
    if (!/^-?\d+$/.test(text)) throw this.error(`expected a whole number, found '${text}'`, start)
    return Number(text)
  }

  /** Moves past the brace that closes the one just read. */
  skipBlock(): void {
    for (let depth = 1; depth > 0;) {
      const { text } = this.next()
      if (text === '{') depth++
      else if (text === '}') depth--
    }
  }

  error(reason: string, at: number = this.current.start): RowtailError {
    return invalidSchema(`line ${this.source.slice(0, at).split('\n').length}: ${reason}`)
  }

  unexpected(expected: string): RowtailError {
    const { kind, text } = this.current
    return this.error(
      `expected ${expected}, found ${kind === 'end' ? 'the end' : `'${text.slice(0, 40)}'`}`,
    )
  }
}
