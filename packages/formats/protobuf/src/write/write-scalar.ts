import { encodeUtf8, invalidValue, type Value } from '@rowtail/core'
import { BYTES, fromBase64, fromUrlSafeBase64, showValue } from '@rowtail/core/internal'
import type { Field, Scalar } from '../schema/model.js'
import type { ProtoWriter } from './proto-writer.js'

export type Stored = bigint | number | Uint8Array

/** Checks a scalar, which may be spelled as `tail` prints it, and gives an integer, a float or bytes. */
export function storeScalar({ type, symbols }: Field, value: Value): Stored {
  const scalar = type as Scalar
  const wrong = (): Error =>
    invalidValue(
      symbols ? `one of ${[...symbols.keys()].slice(0, 20).join(', ')}` : scalar,
      showValue(value),
    )
  if (scalar === 'bytes' && value instanceof Uint8Array) return value
  if (typeof value === 'object') throw wrong()
  if (scalar === 'bytes' || scalar === 'string') {
    if (scalar === 'string') return encodeUtf8(`${value}`)
    if (typeof value !== 'string') throw wrong()
    // Protobuf's JSON also allows base64's alphabet for URLs, and no padding.
    const padded = value.padEnd(Math.ceil(value.length / 4) * 4, '=')
    const bytes = fromBase64(value) ?? fromBase64(padded) ?? fromUrlSafeBase64(padded)
    if (!bytes) throw invalidValue(BYTES, showValue(value), 'which is not base64')
    return bytes
  }
  if (scalar === 'bool') {
    if (!/^(?:true|false)$/.test(`${value}`)) throw wrong()
    return BigInt(`${value}` === 'true')
  }
  if (scalar === 'double' || scalar === 'float') {
    if (!/^(?:NaN|-?(?:Infinity|\d+(?:\.\d+)?(?:e[-+]?\d+)?))$/i.test(`${value}`)) throw wrong()
    const number = Number(value)
    if (scalar === 'float' && Number.isFinite(number) && !Number.isFinite(Math.fround(number)))
      throw wrong()
    return number
  }
  const given = `${symbols?.get(value as string) ?? value}`
  if (!/^-?\d{1,20}$/.test(given)) throw wrong()
  const [integer, bits] = [BigInt(given), Number(scalar.slice(-2))]
  if (
    integer !==
    (/^[uf]/.test(scalar) ? BigInt.asUintN(bits, integer) : BigInt.asIntN(bits, integer))
  )
    throw wrong()
  return integer
}

export function isZero(stored: Stored): boolean {
  return typeof stored === 'object' ? stored.length === 0 : stored === 0n || Object.is(stored, 0)
}

export function writeScalar(writer: ProtoWriter, type: Scalar, stored: Stored): void {
  if (typeof stored === 'object') {
    writer.varint(stored.length)
    writer.raw(stored)
  } else if (typeof stored === 'number') {
    if (type === 'float') writer.fixed(4, (view, at) => view.setFloat32(at, stored, true))
    else writer.fixed(8, (view, at) => view.setFloat64(at, stored, true))
  } else if (type.endsWith('fixed32'))
    writer.fixed(4, (view, at) => view.setInt32(at, Number(stored), true))
  else if (type.endsWith('fixed64'))
    writer.fixed(8, (view, at) => view.setBigInt64(at, stored, true))
  else writer.varint(type.startsWith('sint') ? (stored << 1n) ^ (stored >> 63n) : stored)
}
