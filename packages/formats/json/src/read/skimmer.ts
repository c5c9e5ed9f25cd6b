import { limits, type Row, RowtailError } from '@rowtail/core'
import { type NumberMode, readCodePoint, setField } from '@rowtail/core/internal'
import { JsonWriter, unusualBytes, upsetsTerminals } from '../write/json-writer.js'
import { writeUntyped } from '../write/write-untyped.js'
import { readUntyped } from './read-untyped.js'
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COMMA,
  JsonScanner,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
} from './scanner.js'
import { Shape } from './shape.js'

/** What is wanted of a message. */
export interface SkimOptions {
  /** The fields to decode. */
  readonly names: readonly string[]
  /** Whether to give the row's text too. */
  readonly prints: boolean
}

export interface Skimmed {
  /** Those of the wanted fields that the message has. */
  readonly row: Row
  /** What `stringify` would make of the whole row. It lasts until the next message. */
  readonly json: Uint8Array | undefined
}

/**
 * An object with an unusual key is decoded whole, though its first members have been skimmed. Where such
 * objects nest, each level would repeat the work, so skimming stops after this many times the message's size.
 */
const MAX_DECODES = 2

const [TRUE, ALSE, NULL] = [0x65757274, 0x65736c61, 0x6c6c756e]
/** The escapes that are written as they were read: \", \\, \b, \f, \n, \r and \t. */
const KEPT_ESCAPES = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number('"\\bfnrt'.includes(String.fromCharCode(byte))),
)

/**
 * Checks a message of one JSON object as thoroughly as decoding would, and builds only what is wanted.
 * Whatever is not plain, from an escape to a repeated key, is decoded and written the ordinary way.
 * Each method takes where a value starts, and gives where it ends.
 */
export class JsonSkimmer {
  private readonly scanner: JsonScanner
  private readonly writer = new JsonWriter('people')
  private readonly shape = new Shape()
  private readonly names: readonly string[]
  private readonly prints: boolean
  private row: Row = {}
  /** From here on, the message prints as it stands, and has yet to be copied. */
  private from = 0
  /** How many more bytes of the message may be decoded the ordinary way. */
  private decodeBudget = 0

  constructor({ names, prints }: SkimOptions, numberMode?: NumberMode) {
    this.scanner = new JsonScanner(numberMode)
    this.names = names
    this.prints = prints
  }

  /** Gives nothing for any other message, a broken one, or one that is quicker to decode. */
  skim(message: Uint8Array): Skimmed | undefined {
    const { scanner, writer } = this
    if (message[0] !== OPEN_OBJECT) return undefined
    try {
      scanner.load(message)
      this.row = {}
      this.from = writer.length = 0
      this.decodeBudget = MAX_DECODES * scanner.end
      if (this.space(this.object(0, 0, this.shape)) !== scanner.end) return undefined
    } catch (error) {
      if (error instanceof RowtailError) return undefined
      throw error
    }
    const { row, from } = this
    if (!this.prints || from === 0) return { row, json: this.prints ? message : undefined }
    writer.copy(scanner.view, from, scanner.end)
    return { row, json: writer.lend() }
  }

  /** Leaves a stretch out of the text. */
  private drop(start: number, end: number): void {
    if (!this.prints) return
    this.writer.copy(this.scanner.view, this.from, start)
    this.from = end
  }

  private space(start: number): number {
    const { bytes } = this.scanner
    let at = start
    for (let byte = bytes[at]; byte === 32 || byte === 10 || byte === 13 || byte === 9;)
      byte = bytes[++at]
    if (at > start) this.drop(start, at)
    return at
  }

  private decode(start: number, depth: number): number {
    const { scanner } = this
    if (this.decodeBudget < 0)
      throw new RowtailError('LIMIT_EXCEEDED', 'the message is quicker to decode than to skim')
    scanner.position = start
    const value = readUntyped(scanner, depth)
    this.decodeBudget -= scanner.position - start
    if (depth === 0) this.row = value as Row
    this.drop(start, scanner.position)
    if (this.prints) writeUntyped(this.writer, value, depth)
    return scanner.position
  }

  private value(start: number, depth: number, shape: Shape): number {
    const { bytes, view } = this.scanner
    const first = bytes[start]!
    if (first === QUOTE) return this.string(start, depth)
    if (first <= 57) return this.number(start, depth)
    if (depth >= limits.nesting) return this.decode(start, depth)
    if (first === OPEN_OBJECT) return this.object(start, depth, shape.inner)
    if (first === OPEN_ARRAY) return this.array(start, depth, shape)
    const word = view.getInt32(start, true)
    if (word === TRUE || word === NULL) return start + 4
    return first === 102 && view.getInt32(start + 1, true) === ALSE
      ? start + 5
      : this.decode(start, depth)
  }

  private object(start: number, depth: number, empty: Shape): number {
    const { scanner, from } = this
    const { bytes } = scanner
    const written = this.writer.length
    let at = start + 1
    if (bytes[at]! <= 32) at = this.space(at)
    if (bytes[at] === CLOSE_OBJECT) return at + 1
    for (let shape = empty.next(scanner, at); shape?.verbatim; shape = shape.next(scanner, at)) {
      at += shape.length
      if (bytes[at]! <= 32) at = this.space(at)
      if (depth === 0 && this.names.length > 0 && this.names.includes(shape.name)) {
        scanner.position = at
        setField(this.row, shape.name, readUntyped(scanner, 1))
      }
      at = bytes[at] === QUOTE ? this.string(at, depth + 1) : this.value(at, depth + 1, shape)
      if (bytes[at] !== COMMA) {
        if (bytes[at]! <= 32) at = this.space(at)
        if (bytes[at] === CLOSE_OBJECT) return at + 1
        if (bytes[at] !== COMMA) throw scanner.malformed("',' or '}'", at)
      }
      if (bytes[++at]! <= 32) at = this.space(at)
    }
    this.writer.length = written
    this.from = from
    return this.decode(start, depth)
  }

  private array(start: number, depth: number, shape: Shape): number {
    const { bytes } = this.scanner
    let at = start + 1
    if (bytes[at]! <= 32) at = this.space(at)
    if (bytes[at] === CLOSE_ARRAY) return at + 1
    for (;;) {
      at = this.value(at, depth + 1, shape)
      if (bytes[at]! <= 32) at = this.space(at)
      if (bytes[at] === CLOSE_ARRAY) return at + 1
      if (bytes[at] !== COMMA) throw this.scanner.malformed("',' or ']'", at)
      if (bytes[++at]! <= 32) at = this.space(at)
    }
  }

  private string(start: number, depth: number): number {
    const { bytes, view, end } = this.scanner
    for (let at = start + 1; ;) {
      const marks = unusualBytes(view.getInt32(at, true))
      if (marks === 0) {
        at += 4
        continue
      }
      at += (31 - Math.clz32(marks & -marks)) >> 3
      const byte = bytes[at]!
      if (byte === QUOTE) return at + 1
      if (byte === BACKSLASH && KEPT_ESCAPES[bytes[at + 1]!] === 1) at += 2
      else {
        const point = readCodePoint(bytes, at, end)
        if (point < 0 || upsetsTerminals(point)) return this.decode(start, depth)
        at += point < 0x800 ? 2 : point < 0x10000 ? 3 : 4
      }
    }
  }

  private number(start: number, depth: number): number {
    const { bytes, view } = this.scanner
    const first = bytes[start] === 45 ? start + 1 : start
    let at = first
    // Four digits at a time: each byte is 0x3_ before and after six is added.
    for (
      let word;
      (((word = view.getInt32(at, true)) & 0xf0f0f0f0) |
        (((word + 0x06060606) & 0xf0f0f0f0) >>> 4)) ===
      0x33333333;
    )
      at += 4
    let byte = bytes[at]!
    while (byte >= 48 && byte <= 57) byte = bytes[++at]!
    const point = at
    if (byte === 46) for (byte = bytes[++at]!; byte >= 48 && byte <= 57;) byte = bytes[++at]!
    const belowOne = bytes[first] === 48
    if (
      point === first ||
      at === point + 1 ||
      (belowOne && point > first + 1) ||
      (byte | 32) === 101
    )
      return this.decode(start, depth)
    if (!this.prints) return at
    // A long fraction may not be a double's shortest, and -0 and what is very small have spellings of their own.
    const tiny =
      belowOne &&
      (at === point ? first > start : bytes[point + 1] === 48 && (first > start || at > point + 7))
    if (tiny || at - start > (at === point ? 100 : 15)) return this.decode(start, depth)
    let kept = at
    while (kept > point && (bytes[kept - 1] === 48 || kept === point + 1)) kept--
    if (kept < at) this.drop(kept, at)
    return at
  }
}
