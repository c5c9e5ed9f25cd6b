// The library writes MessagePack here, and the tests hold this reader to it. Its own reader trusts every
// count, lets bad UTF-8 through, drops a leading U+FEFF, and merges keys that are spelled alike.
import { invalidValue, limits, readUtf8, type Row, RowtailError, type Value } from '@rowtail/core'
import {
  formatTimestamp,
  fromEpoch,
  setField,
  showText,
  showValue,
  tooDeep,
} from '@rowtail/core/internal'

// The first bytes of the ranges whose low bits are a length or a value.
export const FIXMAP = 0x80
export const FIXARRAY = 0x90
export const FIXSTR = 0xa0
const NEGATIVE_FIXINT = 0xe0

// The other types. Within a family, each next byte doubles the size of the number or of the length.
export const NIL = 0xc0
const NEVER_USED = 0xc1
const FALSE = 0xc2
const TRUE = 0xc3
const BIN_8 = 0xc4
const EXT_8 = 0xc7
const FLOAT_32 = 0xca
const FLOAT_64 = 0xcb
const UINT_8 = 0xcc
const INT_8 = 0xd0
const FIXEXT_1 = 0xd4
export const STR_8 = 0xd9
const ARRAY_16 = 0xdc
export const MAP_16 = 0xde

const TIMESTAMP_EXTENSION = -1
const NANOS_PER_SECOND = 1_000_000_000n
/** The seconds from the start of the year 0 to the end of 9999, counted from 1970. */
const FIRST_SECOND = -62_167_219_200n
const LAST_SECOND = 253_402_300_799n

/** Reads a message that is one value. */
export function readValue(bytes: Uint8Array): Value {
  const reader = new ValueReader(bytes)
  const value = reader.value(0)
  reader.expectEnd()
  return value
}

class ValueReader {
  private readonly bytes: Uint8Array
  private readonly view: DataView
  private position = 0

  constructor(bytes: Uint8Array) {
    this.bytes = bytes
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length)
  }

  expectEnd(): void {
    if (this.position < this.bytes.length) throw this.malformed('more bytes follow its value')
  }

  value(depth: number): Value {
    const type = this.bytes[this.advance(1)]!
    if (type < FIXMAP) return type
    if (type < FIXARRAY) return this.map(type - FIXMAP, depth)
    if (type < FIXSTR) return this.array(type - FIXARRAY, depth)
    if (type < NIL) return this.text(type - FIXSTR)
    if (type === NIL) return null
    if (type === NEVER_USED) throw this.malformed('there is no type 0xc1')
    if (type === FALSE || type === TRUE) return type === TRUE
    if (type < EXT_8) return this.copy(this.length(1 << (type - BIN_8)))
    if (type < FLOAT_32) return this.extension(this.length(1 << (type - EXT_8)))
    if (type === FLOAT_32) return this.view.getFloat32(this.advance(4))
    if (type === FLOAT_64) return this.view.getFloat64(this.advance(8))
    if (type < INT_8) return this.integer(1 << (type - UINT_8), false)
    if (type < FIXEXT_1) return this.integer(1 << (type - INT_8), true)
    if (type < STR_8) return this.extension(1 << (type - FIXEXT_1))
    if (type < ARRAY_16) return this.text(this.length(1 << (type - STR_8)))
    if (type < MAP_16) return this.array(this.length(2 << (type - ARRAY_16)), depth)
    if (type < NEGATIVE_FIXINT) return this.map(this.length(2 << (type - MAP_16)), depth)
    return type - 0x100
  }

  /** Moves past `length` bytes, and gives where they start. */
  private advance(length: number): number {
    const start = this.position
    if (length > this.bytes.length - start) throw this.malformed('it ends early', this.bytes.length)
    this.position += length
    return start
  }

  private length(size: number): number {
    return this.integer(size, false) as number
  }

  private integer(size: number, isSigned: boolean): number | bigint {
    const { view } = this
    const at = this.advance(size)
    if (size === 1) return isSigned ? view.getInt8(at) : view.getUint8(at)
    if (size === 2) return isSigned ? view.getInt16(at) : view.getUint16(at)
    if (size === 4) return isSigned ? view.getInt32(at) : view.getUint32(at)
    const long = isSigned ? view.getBigInt64(at) : view.getBigUint64(at)
    return Number.isSafeInteger(Number(long)) ? Number(long) : long
  }

  private text(length: number): string {
    const start = this.advance(length)
    return readUtf8(this.bytes, start, this.position)
  }

  private copy(length: number): Uint8Array {
    const start = this.advance(length)
    return new Uint8Array(this.bytes.subarray(start, this.position))
  }

  private array(count: number, depth: number): Value[] {
    if (depth >= limits.nesting) throw tooDeep(this.position)
    const items: Value[] = []
    while (items.length < count) items.push(this.value(depth + 1))
    return items
  }

  /** A key of any scalar type becomes text. */
  private map(count: number, depth: number): Row {
    if (depth >= limits.nesting) throw tooDeep(this.position)
    const row: Row = {}
    for (let left = count; left > 0; left--) {
      const { position } = this
      const key = this.value(depth + 1)
      if (typeof key === 'object' && key !== null)
        throw invalidValue('a scalar as a key', showValue(key), undefined, { position })
      const name = `${key}`
      const value = this.value(depth + 1)
      if (Object.hasOwn(row, name) && !Object.is(row[name], value)) {
        const reason = `a map has two keys that are spelled ${showText(name)}, and a row would lose one of their values`
        throw new RowtailError('INVALID_VALUE', reason, { position })
      }
      setField(row, name, value)
    }
    return row
  }

  private extension(length: number): Value {
    const type = this.view.getInt8(this.advance(1))
    if (type === TIMESTAMP_EXTENSION) return this.timestamp(length)
    return { extension: type, data: this.copy(length) }
  }

  private timestamp(length: number): string {
    const { view } = this
    const at = this.advance(length)
    let seconds: bigint
    let nanos = 0n
    if (length === 4) seconds = BigInt(view.getUint32(at))
    else if (length === 8) {
      // The nanoseconds take the upper 30 bits, and the seconds the lower 34.
      seconds = BigInt.asUintN(34, view.getBigUint64(at))
      nanos = view.getBigUint64(at) >> 34n
    } else if (length === 12) {
      nanos = BigInt(view.getUint32(at))
      seconds = view.getBigInt64(at + 4)
    } else throw this.malformed(`a timestamp has 4, 8 or 12 bytes, not ${length}`, at)

    if (nanos >= NANOS_PER_SECOND)
      throw invalidValue('a timestamp', `${nanos} nanoseconds`, undefined, { position: at })
    if (seconds < FIRST_SECOND || seconds > LAST_SECOND)
      throw invalidValue('a timestamp', `${seconds} seconds`, undefined, { position: at })
    const digits = nanos % 1_000_000n === 0n ? 3 : 9
    return `${formatTimestamp(fromEpoch(seconds * NANOS_PER_SECOND + nanos, 9), digits)}Z`
  }

  private malformed(reason: string, position: number = this.position): RowtailError {
    return new RowtailError('MALFORMED_MESSAGE', `not valid MessagePack: ${reason}`, { position })
  }
}
