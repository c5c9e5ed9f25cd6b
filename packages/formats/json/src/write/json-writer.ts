import { type Bytes, encodeUtf8, readUtf8 } from '@rowtail/core'
import { allocate, checkMessageSize, readCodePoint } from '@rowtail/core/internal'

const USUAL_CAPACITY = 64 * 1024
const SHORT_ESCAPES: Readonly<Record<number, string>> = {
  8: '\\b',
  9: '\\t',
  10: '\\n',
  12: '\\f',
  13: '\\r',
  34: '\\"',
  92: '\\\\',
}

/** Besides what JSON demands: DEL, the C1 controls, line separators and bidirectional controls. */
export function upsetsTerminals(unit: number): boolean {
  if (unit < 0x2028) return unit >= 0x7f && unit <= 0x9f
  return unit <= 0x202e || (unit >= 0x2066 && unit <= 0x2069)
}

/** Sets the top bit of each control character, quote, backslash and byte from DEL on. The lowest mark is always true. */
export function unusualBytes(word: number): number {
  return (
    ((word - 0x20202020) |
      ((word ^ 0x22222222) - 0x01010101) |
      ((word ^ 0x5c5c5c5c) - 0x01010101) |
      (word + 0x01010101) |
      word) &
    0x80808080
  )
}

/** JSON that is written again and again, in words, which copy four times as fast as bytes. */
export interface Fragment {
  readonly words: Int32Array
  readonly length: number
}

export function fragment(json: string | Uint8Array): Fragment {
  const bytes = typeof json === 'string' ? encodeUtf8(json) : json
  const padded = new Uint8Array(4 * Math.ceil(bytes.length / 4))
  padded.set(bytes)
  const view = new DataView(padded.buffer)
  return {
    words: Int32Array.from({ length: padded.length / 4 }, (_, index) =>
      view.getInt32(4 * index, true),
    ),
    length: bytes.length,
  }
}

/** An object's key as it is written, with the one that last followed it. */
interface Label {
  readonly name: string
  readonly text: Fragment
  next: Label | undefined
}

/** Keys are remembered once a writer has written this many, and no more than this many of them. */
const MOST_LABELS = 2000

const halves = new DataView(new ArrayBuffer(8))

/** Builds JSON as UTF-8 in a buffer that is used again for each message. */
export class JsonWriter {
  bytes: Uint8Array = new Uint8Array(1024)
  length = 0
  view: DataView = new DataView(this.bytes.buffer)
  /** How many untyped values of bytes it has written as base64, where they look like any text. */
  base64Count = 0
  private readonly forPeople: boolean
  private labels: Map<string, Label> | undefined = undefined
  private label: Label | undefined = undefined
  private unlabelled = 0

  /**
   * For `flink`, characters beyond the BMP are escaped, as Flink does. For `people` they stay, and
   * what could upset a terminal is escaped.
   */
  constructor(reader: 'flink' | 'people') {
    this.forPeople = reader === 'people'
  }

  /** Gives what was written, and starts afresh. */
  take(): Bytes {
    const result = allocate(this.length)
    result.set(this.bytes.subarray(0, this.length))
    if (this.bytes.length > USUAL_CAPACITY * 16) this.use(new Uint8Array(USUAL_CAPACITY))
    this.length = 0
    return result
  }

  /** Like `take`, but with no copy, so the bytes last only until the next write. */
  lend(): Uint8Array {
    const written = this.bytes.subarray(0, this.length)
    this.length = 0
    return written
  }

  /** Writes one message with `write`. */
  message<T>(write: (writer: JsonWriter, value: T) => void, value: T): Bytes {
    this.length = 0
    write(this, value)
    checkMessageSize(this.length)
    return this.take()
  }

  byte(byte: number): void {
    this.reserve(1)[this.length++] = byte
  }

  fragment({ words, length }: Fragment): void {
    this.reserve(length + 3)
    const { view, length: at } = this
    for (let i = 0; i < words.length; i++) view.setInt32(at + 4 * i, words[i]!, true)
    this.length = at + length
  }

  /** Writes a comma, a key and a colon. Keys mostly come in the order in which they came before. */
  key(name: string): void {
    const last = this.label
    let label = last?.next
    if (label?.name !== name) {
      label = this.labels?.get(name)
      if (label === undefined) return this.newKey(name)
      if (last) last.next = label
    }
    this.label = label
    this.fragment(label.text)
  }

  private newKey(name: string): void {
    const start = this.length
    this.byte(44)
    this.string(name)
    this.byte(58)
    if (
      ++this.unlabelled > MOST_LABELS &&
      name.length < 100 &&
      (this.labels ??= new Map()).size < MOST_LABELS
    )
      this.labels.set(name, {
        name,
        text: fragment(this.bytes.subarray(start, this.length)),
        next: undefined,
      })
  }

  /** Copies a stretch of a source that may be read a little past it. */
  copy(source: DataView, start: number, end: number): void {
    this.reserve(end - start + 3)
    const { view } = this
    for (let from = start, to = this.length; from < end; from += 4, to += 4)
      view.setInt32(to, source.getInt32(from, true), true)
    this.length += end - start
  }

  raw(json: Uint8Array): void {
    this.reserve(json.length).set(json, this.length)
    this.length += json.length
  }

  /** Writes a finite number as JavaScript spells it. The usual ones need no string. */
  number(value: number): void {
    if (value >= 0 && value < 2 ** 31) {
      const whole = value | 0
      if (whole === value) return this.digits(whole, 1)
      // With at most 13 digits, the decimal that gives a double back is its shortest spelling.
      const thousandths = Math.round(value * 1000)
      if (thousandths / 1000 === value) {
        const fraction = (thousandths - whole * 1000) | 0
        this.digits(whole, 1)
        this.byte(46)
        this.digits(fraction, 3)
        while (this.bytes[this.length - 1] === 48) this.length--
        return
      }
    }
    this.ascii(String(value))
  }

  /** Writes a long id in three parts that doubles hold exactly, with no string. */
  bigint(value: bigint): void {
    halves.setBigUint64(0, value)
    const high = halves.getUint32(0)
    if (high < 256 || BigInt.asUintN(64, value) !== value) return this.ascii(String(value))
    const low = (high % 1e6) * 2 ** 32 + halves.getUint32(4)
    const carried = Math.floor(low / 1e6)
    const millions = Math.floor(high / 1e6) * 2 ** 32 + carried
    const first = Math.floor(millions / 1e6)
    this.digits(first | 0, 1)
    this.digits((millions - first * 1e6) | 0, 6)
    this.digits((low - carried * 1e6) | 0, 6)
  }

  /** Writes a whole number below 2^31, with zeros in front up to `least` digits. */
  digits(value: number, least: number): void {
    const bytes = this.reserve(10)
    let count = 1
    for (let bound = 10; value >= bound; bound *= 10) count++
    const start = this.length
    this.length += count > least ? count : least
    for (let at = this.length - 1, rest = value | 0; at >= start; at--) {
      const next = (rest / 10) | 0
      bytes[at] = 48 + rest - next * 10
      rest = next
    }
  }

  /** Writes ASCII that needs no escaping. */
  ascii(text: string): void {
    const bytes = this.reserve(text.length)
    const { length } = this
    for (let i = 0; i < text.length; i++) bytes[length + i] = text.charCodeAt(i)
    this.length += text.length
  }

  string(text: string): void {
    let bytes = this.reserve(text.length * 3 + 2)
    let at = this.length
    bytes[at++] = 34
    for (let i = 0; i < text.length; i++) {
      const unit = text.charCodeAt(i)
      if (unit >= 32 && unit < 127 && unit !== 34 && unit !== 92) {
        bytes[at++] = unit
      } else if (unit > 0x2069 && (unit < 0xd800 || unit > 0xdfff)) {
        bytes[at++] = 0xe0 | (unit >> 12)
        bytes[at++] = 0x80 | ((unit >> 6) & 0x3f)
        bytes[at++] = 0x80 | (unit & 0x3f)
      } else {
        this.length = at
        i += this.unusualCharacter(text, i)
        bytes = this.reserve((text.length - i) * 3 + 1)
        at = this.length
      }
    }
    bytes[at++] = 34
    this.length = at
  }

  /** Writes a stretch of UTF-8 as a string, from a source that may be read a little past it. It throws if that is not UTF-8. */
  utf8String(source: DataView, sourceBytes: Uint8Array, start: number, end: number): void {
    const bytes = this.reserve(2 * (end - start) + 6)
    const { view, length } = this
    let from = start
    // Where a byte goes, less where it comes from.
    let shift = length + 1 - start
    while (from < end) {
      const word = source.getInt32(from, true)
      const marks = unusualBytes(word)
      view.setInt32(from + shift, word, true)
      if (marks === 0) from += 4
      else if ((from += (31 - Math.clz32(marks & -marks)) >> 3) < end) {
        const byte = sourceBytes[from]!
        if (byte === 34 || byte === 92) {
          bytes[from + shift++] = 92
          bytes[from++ + shift] = byte
          continue
        }
        const point = readCodePoint(sourceBytes, from, end)
        if (point < 0 || upsetsTerminals(point))
          return this.string(readUtf8(sourceBytes, start, end))
        view.setInt32(from + shift, source.getInt32(from, true), true)
        from += point < 0x800 ? 2 : point < 0x10000 ? 3 : 4
      }
    }
    bytes[length] = bytes[end + shift] = 34
    this.length = end + shift + 1
  }

  /** Writes bytes as a string if they are ASCII that needs no escaping, and says whether they were. */
  plainString(text: Uint8Array): boolean {
    const bytes = this.reserve(text.length + 2)
    let at = this.length
    bytes[at++] = 34
    for (let i = 0; i < text.length; i++) {
      const byte = text[i]!
      if (byte < 32 || byte > 126 || byte === 34 || byte === 92) return false
      bytes[at++] = byte
    }
    bytes[at++] = 34
    this.length = at
    return true
  }

  /** Gives the number of further code units that it took. */
  private unusualCharacter(text: string, index: number): number {
    const point = this.forPeople ? text.codePointAt(index)! : text.charCodeAt(index)
    const surrogate = point >= 0xd800 && point <= 0xdfff
    if (point < 127 || surrogate || (this.forPeople && upsetsTerminals(point))) {
      this.ascii(SHORT_ESCAPES[point] ?? `\\u${point.toString(16).toUpperCase().padStart(4, '0')}`)
      return 0
    }
    const following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3
    this.byte(following === 0 ? point : (0xff80 >> following) | (point >> (6 * following)))
    for (let rest = following - 1; rest >= 0; rest--)
      this.byte(0x80 | ((point >> (6 * rest)) & 0x3f))
    return point > 0xffff ? 1 : 0
  }

  reserve(count: number): Uint8Array {
    if (this.length + count > this.bytes.length) {
      const larger = new Uint8Array(Math.max(this.bytes.length * 2, this.length + count))
      larger.set(this.bytes.subarray(0, this.length))
      this.use(larger)
    }
    return this.bytes
  }

  private use(bytes: Uint8Array): void {
    this.bytes = bytes
    this.view = new DataView(bytes.buffer)
  }
}
