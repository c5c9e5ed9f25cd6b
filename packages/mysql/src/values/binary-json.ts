import { Cursor } from '../binlog/parse-event.js'
import { clockText, dateTimeText, decimalLayout, fractionText } from './packed.js'

const [LITERAL, DOUBLE, TEXT, OPAQUE] = [4, 11, 12, 15]
const [DATE, TIME, DECIMAL] = [10, 11, 246]
const LITERALS = ['null', 'true', 'false']

/** A JSON column's stored value, as the text that SELECT gives, or else with no spaces. */
export function jsonText(bytes: Buffer, compact: boolean): string {
  const [comma, colon] = compact ? [',', ':'] : [', ', ': ']

  // Entries point to their values by offsets. In a damaged value many may point to the same place, or
  // back at their own container. In a sound one no byte is read twice, so the bytes read are counted.
  let unread = bytes.length
  function spend(count: number): void {
    unread -= count
    if (unread < 0) throw new RangeError('the parts of a JSON value overlap')
  }

  function counted(at: number): Buffer {
    const content = readCounted(new Cursor(bytes, at))
    spend(content.length)
    return content
  }

  function container(type: number, start: number): string {
    const [size, isObject] = [type & 1 ? 4 : 2, type < 2]
    const uint = (at: number): number => bytes.readUIntLE(at, size)
    const count = uint(start)
    spend(count * (size + 1))
    const [keys, entries] = [
      start + 2 * size,
      start + 2 * size + (isObject ? count * (size + 2) : 0),
    ]
    let text = ''
    for (let index = 0; index < count; index++) {
      if (index > 0) text += comma
      if (isObject) {
        const key = keys + index * (size + 2)
        const keyStart = start + uint(key)
        const keyLength = bytes.readUInt16LE(key + size)
        spend(keyLength)
        text += JSON.stringify(bytes.toString('utf8', keyStart, keyStart + keyLength)) + colon
      }
      // What fits in an entry stands there, in place of its offset.
      const entry = entries + index * (size + 1)
      const own = bytes[entry]!
      text += value(
        own,
        own >= LITERAL && own <= (size === 4 ? 8 : 6) ? entry + 1 : start + uint(entry + 1),
      )
    }
    return isObject ? `{${text}}` : `[${text}]`
  }

  function value(type: number, at: number): string {
    if (type < LITERAL) return container(type, at)
    if (type === LITERAL) return LITERALS[bytes[at]!]!
    if (type < 9)
      return String(
        type & 1 ? bytes.readIntLE(at, type < 7 ? 2 : 4) : bytes.readUIntLE(at, type < 7 ? 2 : 4),
      )
    if (type < DOUBLE)
      return String(type & 1 ? bytes.readBigInt64LE(at) : bytes.readBigUInt64LE(at))
    if (type === DOUBLE) return doubleText(bytes.readDoubleLE(at))
    if (type === TEXT) return JSON.stringify(counted(at).toString())
    if (type === OPAQUE) return opaqueText(bytes[at]!, counted(at + 1))
    throw new RangeError(`a JSON value has the unknown type ${type}`)
  }

  return bytes.length === 0 ? 'null' : value(bytes[0]!, 1)
}

function readCounted(cursor: Cursor): Buffer {
  let length = 0
  for (let unit = 1, byte = 128; byte >= 128; unit *= 128)
    length += ((byte = cursor.uint(1)) & 127) * unit
  return cursor.take(length)
}

function doubleText(value: number): string {
  const [mantissa, power] = Math.abs(value).toExponential().split('e') as [string, string]
  const [digits, point] = [mantissa.replace('.', ''), Number(power) + 1]
  const sign = value < 0 || Object.is(value, -0) ? '-' : ''
  if (point < -14 || (point > 15 && digits.length <= point))
    return `${sign}${mantissa}e${point - 1}`
  if (point <= 0) return `${sign}0.${'0'.repeat(-point)}${digits}`
  return `${sign}${digits.slice(0, point).padEnd(point, '0')}.${digits.slice(point) || '0'}`
}

/** A value of one of MySQL's own types. */
function opaqueText(type: number, bytes: Buffer): string {
  if (type === DECIMAL) return decimalLayout(bytes[0]!, bytes[1]!).read(bytes, 2)
  if (![7, DATE, TIME, 12].includes(type))
    return JSON.stringify(
      `base64:type${type}:${bytes.toString('base64').replace(/.{76}(?=.)/g, '$&\n')}`,
    )
  const packed = bytes.readBigInt64LE(0)
  const size = packed < 0n ? -packed : packed
  const [bits, fraction] = [Number(size >> 24n), fractionText(Number(size & 0xffffffn), 6)]
  if (type === TIME) return `"${packed < 0n ? '-' : ''}${clockText(bits)}${fraction}"`
  return type === DATE
    ? `"${dateTimeText(bits).slice(0, 10)}"`
    : `"${dateTimeText(bits)}${fraction}"`
}

/** Takes the spaces out of the text that SELECT gives. */
export function compactJson(text: string): string {
  let [compact, from] = ['', 0]
  for (let at = 0, quoted = false; at < text.length; at++) {
    const unit = text.charCodeAt(at)
    if (unit === 92) at++
    else if (unit === 34) quoted = !quoted
    else if (unit === 32 && !quoted) [compact, from] = [compact + text.slice(from, at), at + 1]
  }
  return compact + text.slice(from)
}
