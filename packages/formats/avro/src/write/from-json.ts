import { invalidValue, limits, type Value } from '@rowtail/core'
import { getField, isParseError, isRow, showValue, tooDeep, within } from '@rowtail/core/internal'
import { describeNode, type Field, type Node } from '../schema/node.js'
import { bytesOfCharacters } from './avro-json-input.js'

/** A union's branch, as avsc wants it. */
export function wrapBranch(branch: Node, value: unknown): unknown {
  return branch.kind === 'null' ? null : { [branch.type.branchName!]: value }
}

/** A map, as avsc wants it. With no prototype, `__proto__` is a key like any other. */
export function bareObject(entries: Iterable<readonly [string, unknown]>): Record<string, unknown> {
  const object = Object.create(null) as Record<string, unknown>
  for (const [key, value] of entries) object[key] = value
  return object
}

/** A datum in Avro's JSON encoding, in the binary one, so that both go through one reader. */
export function jsonToBinary(json: Value, node: Node): Buffer {
  return node.type.toBuffer(fromJson(json, node, true, 0))
}

/** A field's default is JSON too, but its unions are not wrapped. */
export function defaultBytes({ default: json = null, node }: Field): Buffer {
  return node.type.toBuffer(fromJson(json, node, false, 0))
}

function fromJson(json: Value, node: Node, wrapped: boolean, depth: number): unknown {
  if (depth > limits.nesting) throw tooDeep()
  const inner = (
    step: Parameters<typeof within>[1],
    value: Value,
    innerNode: Node,
    wraps = wrapped,
  ): unknown => {
    try {
      return fromJson(value, innerNode, wraps, depth + 1)
    } catch (error) {
      throw within(error, step)
    }
  }
  const refuse = (why?: string): never => {
    throw invalidValue(describeNode(node), showValue(json), why)
  }
  switch (node.kind) {
    case 'union': {
      const [[name, value] = [], ...more] = isRow(json) && wrapped ? Object.entries(json) : []
      const named = more.length === 0 && node.branches.find((branch) => branch.name === name)
      if (named) return wrapBranch(named, fromJson(value!, named, true, depth))
      for (const branch of node.branches) {
        try {
          if (!wrapped || json === null)
            return wrapBranch(branch, fromJson(json, branch, wrapped, depth))
        } catch (error) {
          if (!isParseError(error)) throw error
        }
      }
      return refuse('which names none of its branches')
    }
    case 'record':
      if (!isRow(json)) return refuse()
      return bareObject(
        node.fields.map((field) => {
          const value = getField(json, field.name) as Value | undefined
          if (value !== undefined) return [field.key, inner(field.name, value, field.node)]
          if (wrapped || field.default === undefined) refuse(`which has no field '${field.name}'`)
          return [field.key, inner(field.name, field.default!, field.node, false)]
        }),
      )
    case 'array':
      return Array.isArray(json)
        ? json.map((item, key) => inner({ key }, item, node.inner))
        : refuse()
    case 'map':
      return isRow(json)
        ? bareObject(
            Object.entries(json).map(([key, item]) => [key, inner({ key }, item, node.inner)]),
          )
        : refuse()
    default: {
      const value = scalarFromJson(json, node)
      return value !== undefined && node.type.isValid(value) ? value : refuse()
    }
  }
}

function scalarFromJson(json: Value, node: Node): unknown {
  switch (node.kind) {
    case 'int':
      return typeof json === 'number' ? json : undefined
    case 'long':
      if (typeof json === 'bigint') return BigInt.asIntN(64, json) === json ? json : undefined
      return Number.isSafeInteger(json) ? BigInt(json as number) : undefined
    case 'float':
    case 'double':
      // Strings are NaN, the infinities, and numbers with more digits than a double has.
      if (typeof json === 'string')
        return /^(?:NaN|-?Infinity|-?\d[\d.eE+-]*)$/.test(json) ? Number(json) : undefined
      return typeof json === 'bigint' ? Number(json) : json
    case 'bytes':
    case 'fixed':
      return typeof json === 'string' ? bytesOfCharacters(json) : undefined
    case 'enum':
      return `s${node.symbols.indexOf(json as string)}`
    default:
      return json
  }
}
