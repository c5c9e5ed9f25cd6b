import { invalidValue, type SqlType } from '@rowtail/core'
import {
  fitDecimal,
  isBinary,
  isEpoch,
  isText,
  OUT_OF_RANGE,
  parseDecimal,
  rescale,
  scaleOf,
  toEpochCount,
  toUnscaled,
  unscaledBytes,
} from '@rowtail/core/internal'
import { avscParser } from '../schema/for-avsc.js'
import { describeNode, type Node } from '../schema/node.js'
import { bareObject } from './from-json.js'

/** Converts a checked scalar. The result is still to be checked against the schema. */
export function scalarStorer(node: Node, type: SqlType): (value: never) => unknown {
  const { logical } = node
  if (isEpoch(logical) && /^(?:DATE|TIME)/.test(type.kind)) {
    if (type.kind.replace('_LTZ', '').toLowerCase() !== logical.kind) return () => undefined
    return (value: string) => {
      const count = toEpochCount(value, logical)
      if (BigInt.asIntN(64, count) !== count)
        throw invalidValue(describeNode(node), value, OUT_OF_RANGE)
      return node.kind === 'int' ? Number(count) : count
    }
  }
  if (logical?.kind === 'unsigned') return storeUnsigned
  if (logical?.kind === 'variable-decimal' && !isBinary(type))
    return (value: string) => storeVariableDecimal(node, value)
  if (type.kind === 'DECIMAL' && (node.kind === 'bytes' || node.kind === 'fixed')) {
    return (value: string) => {
      const bytes = unscaledBytes(
        rescale(value, logical?.kind === 'decimal' ? logical.scale : type.scale),
      )
      const padding = node.kind === 'fixed' ? Math.max(0, node.size - bytes.length) : 0
      return Buffer.concat([Buffer.alloc(padding, bytes[0]! > 127 ? 255 : 0), bytes])
    }
  }
  if (logical?.kind === 'uuid' && isText(type))
    return (value: string) => Buffer.from(value.replaceAll('-', ''), 'hex')
  if (logical?.kind === 'duration' && isText(type)) return storeDuration
  if (node.kind === 'enum') return (value: string) => `s${node.symbols.indexOf(value)}`
  if (isBinary(type)) return (value: Uint8Array) => Buffer.from(value)
  if (node.kind === 'long') return (value) => (Number.isInteger(value) ? BigInt(value) : value)
  if (node.kind === 'double' && type.kind === 'FLOAT') return Math.fround
  return (value) => (typeof value === 'bigint' && node.kind === 'int' ? Number(value) : value)
}

function storeUnsigned(value: string | number | bigint): bigint | undefined {
  if (!/^\d+$/.test(String(value))) return undefined
  const number = BigInt(value)
  return number < 2n ** 64n ? BigInt.asIntN(64, number) : undefined
}

function storeVariableDecimal(node: Node, text: string): unknown {
  const parts = parseDecimal(`${text}`)
  if (!parts || Math.abs(parts.exponent) > 16_383) return undefined
  const plain = fitDecimal(parts, Infinity, Math.max(0, -parts.exponent))!
  const [scale, value] = [scaleOf(plain), Buffer.from(unscaledBytes(toUnscaled(plain)))]
  if (node.kind === 'record')
    return bareObject(node.fields.map(({ name, key }) => [key, name === 'scale' ? scale : value]))
  return Buffer.concat([node.type.toBuffer(value), avscParser()('int').toBuffer(scale)])
}

function storeDuration(text: string): Buffer | undefined {
  const [, months, days, seconds] =
    /^P(\d{1,10})M(\d{1,10})DT(\d{1,7}(?:\.\d{1,3})?)S$/.exec(text) ?? []
  if (seconds === undefined) return undefined
  const parts = [Number(months), Number(days), Math.round(+seconds * 1000)]
  if (parts.some((part) => part >= 2 ** 32)) return undefined
  const bytes = Buffer.alloc(12)
  for (const [index, part] of parts.entries()) bytes.writeUInt32LE(part, index * 4)
  return bytes
}
