import type { Row, Value } from '@rowtail/core'
import { isRow, lazy, loadLibrary } from '@rowtail/core/internal'
import type avsc from 'avsc'
import libraries from '../libraries.cjs'

const PRIMITIVE = /^(?:null|boolean|int|long|float|double|string|bytes)$/

/** Loaded on first use, since most tables have no need of it. */
const library = lazy(() => loadLibrary(libraries.avsc) as typeof avsc)

const exactLong = lazy(() =>
  library().types.LongType.__with({
    fromBuffer: (buffer: Buffer) => buffer.readBigInt64LE(),
    toBuffer(value: bigint) {
      const buffer = Buffer.allocUnsafe(8)
      buffer.writeBigInt64LE(value)
      return buffer
    },
    fromJSON: BigInt,
    toJSON: Number,
    isValid: (value: unknown) => typeof value === 'bigint',
    compare: (a: bigint, b: bigint) => Number(a > b) - Number(a < b),
  }),
)

/** Parses schemas that share their named types, in order. Longs are bigints, and unions are wrapped. */
export function avscParser(): (schema: Value) => avsc.Type {
  const registry = Object.assign(Object.create(null) as Record<string, avsc.Type>, {
    long: exactLong(),
  })
  return (schema) =>
    library().Type.forSchema(simplify(schema) as avsc.Schema, { registry, wrapUnions: true })
}

/** Java takes names that avsc refuses, and avsc puts names into generated code, so all are escaped. */
function escapeName(name: string): string {
  return name.replace(
    /[^\w.]|(?<=^|\.)\d|_(?=[_$u])/g,
    (character) => `_u${character.charCodeAt(0)}_`,
  )
}

export function unescapeName(name: string): string {
  return name.replace(/_u(\d+)_/g, (_, code: string) => String.fromCharCode(Number(code)))
}

/** Removes needless layers such as `{"type": {"type": "int"}}`. */
export function unwrap(schema: Value | undefined): Value | undefined {
  return isRow(schema) && typeof schema.type === 'object' ? unwrap(schema.type) : schema
}

/** Keeps what shapes the bytes. Defaults and logical types are read elsewhere, as leniently as Java does. */
function simplify(given: Value | undefined): unknown {
  const schema = unwrap(given)
  if (typeof schema === 'string') return PRIMITIVE.test(schema) ? schema : escapeName(schema)
  if (Array.isArray(schema)) return schema.map(simplify)
  if (!isRow(schema)) return schema
  const { type, name, namespace, fields, symbols, size } = schema
  const named = {
    name: typeof name === 'string' ? escapeName(name) : name,
    namespace: typeof namespace === 'string' ? escapeName(namespace) : undefined,
  }
  switch (type) {
    case 'record':
    case 'error':
      return {
        type: 'record',
        ...named,
        fields: Array.isArray(fields) ? fields.map(simplifyField) : fields,
      }
    case 'enum':
      return {
        type,
        ...named,
        symbols: Array.isArray(symbols)
          ? ['none', ...symbols.map((_, i) => `s${i}`)].slice(Number(symbols.length > 0))
          : symbols,
      }
    case 'fixed':
      return { type, ...named, size }
    case 'array':
      return { type, items: simplify(schema.items) }
    case 'map':
      return { type, values: simplify(schema.values) }
    default:
      return simplify(type)
  }
}

function simplifyField(field: Value): unknown {
  const { name, type } = isRow(field) ? field : ({} as Row)
  return {
    name: typeof name === 'string' ? `f${escapeName(name).replaceAll('.', '_u46_')}` : undefined,
    type: simplify(type),
  }
}
