import { encodeUtf8, type Row, RowtailError, type Value } from '@rowtail/core'
import { connectLogical, decimalLogical, isRow, type Logical } from '@rowtail/core/internal'
import { JsonScanner, openMessage, readUntyped } from '@rowtail/json/internal'
import type avsc from 'avsc'
import { avscParser, unescapeName, unwrap } from './for-avsc.js'
import type { Field, Node } from './node.js'

const UNITS = { millis: 3, micros: 6, nanos: 9 } as const
const STRING_OR_COMMENT = /("(?:[^"\\]|\\.)*")|\/\*[^]*?\*\/|\/\/.*/g

/** Parses a schema, after those that it refers to. */
export function parseSchema(text: string, references: readonly string[] = []): Node {
  const parse = avscParser()
  const named = new Map<avsc.Type, Node>()
  try {
    return [...references, text]
      .map((source) => {
        const scanner = new JsonScanner()
        openMessage(scanner, encodeUtf8(source.replace(STRING_OR_COMMENT, '$1')))
        const json = readUntyped(scanner, 0)
        return toNode(json, parse(json), named)
      })
      .at(-1)!
  } catch (error) {
    // avsc stumbles over a name or a type that is not text.
    const cause =
      error instanceof TypeError ? 'a name or a type is not a string' : (error as Error).message
    const reason = `not a valid Avro schema: ${unescapeName(cause).slice(0, 300)}`
    throw new RowtailError('INVALID_SCHEMA', reason, { cause: error })
  }
}

/** Walks a schema beside the type that avsc made of it, which has resolved the names. */
function toNode(given: Value | undefined, type: avsc.Type, named: Map<avsc.Type, Node>): Node {
  const known = named.get(type)
  if (known) return known
  const schema = unwrap(given)
  const json: Row = isRow(schema) ? schema : {}
  const kind = type.typeName.replace(/^abstract:|:wrapped$/, '') as Node['kind']
  const common = {
    name: type.name ? unescapeName(type.name) : kind,
    logical: logicalOf(json, kind),
    type,
  }
  const remember = (node: Node): Node => (named.set(type, node), node)
  const parts = type as unknown as {
    itemsType: avsc.Type
    valuesType: avsc.Type
    types: avsc.Type[]
  }
  switch (kind) {
    case 'array':
      return { ...common, kind, inner: toNode(json.items, parts.itemsType, named) }
    case 'map':
      return { ...common, kind, inner: toNode(json.values, parts.valuesType, named) }
    case 'union':
      return {
        ...common,
        kind,
        branches: parts.types.map((branch, i) => toNode((schema as Value[])[i], branch, named)),
      }
    case 'fixed':
      return remember({ ...common, kind, size: json.size as number })
    case 'enum':
      return remember({ ...common, kind, symbols: json.symbols as string[], default: json.default })
    case 'record': {
      const fields: Field[] = []
      const node = remember({ ...common, kind, fields })
      for (const [index, parsed] of (type as avsc.types.RecordType).fields.entries()) {
        const field = (json.fields as Row[])[index]!
        fields.push({
          name: field.name as string,
          aliases: Array.isArray(field.aliases) ? (field.aliases as string[]) : [],
          node: toNode(field.type, parsed.type, named),
          default: field.default,
          key: parsed.name,
        })
      }
      return node
    }
    default:
      return { ...common, kind }
  }
}

/** As in Java, a logical type that does not suit what it annotates is passed over. */
function logicalOf(json: Row, kind: Node['kind']): Logical | undefined {
  const logical =
    standardLogical(json) ??
    connectLogical(json['connect.name'], json['connect.parameters']) ??
    tidbLogical(json)
  const stored = logical && STORED_AS[logical.kind]
  return stored?.includes(kind) ? logical : undefined
}

const STORED_AS: Readonly<Record<Logical['kind'], readonly Node['kind'][]>> = {
  date: ['int'],
  time: ['int', 'long'],
  timestamp: ['long'],
  decimal: ['bytes', 'fixed'],
  'variable-decimal': ['record', 'bytes'],
  unsigned: ['long'],
  bits: ['bytes'],
  uuid: ['fixed'],
  duration: ['fixed'],
  text: ['string'],
}

/** TiCDC names each column's type. By default it writes a BIGINT UNSIGNED as a long, which wraps. */
function tidbLogical({ 'connect.parameters': parameters }: Row): Logical | undefined {
  const isUnsigned = isRow(parameters) && parameters.tidb_type === 'BIGINT UNSIGNED'
  return isUnsigned ? { kind: 'unsigned' } : undefined
}

function standardLogical({ logicalType, precision, scale = 0, size }: Row): Logical | undefined {
  if (logicalType === 'date') return { kind: 'date' }
  if (logicalType === 'decimal') return decimalLogical(Number(precision), Number(scale))
  if (logicalType === 'big-decimal') return { kind: 'variable-decimal' }
  if (logicalType === 'uuid' && size === 16) return { kind: 'uuid' }
  if (logicalType === 'duration' && size === 12) return { kind: 'duration' }
  const [, name, unitName] =
    /^(time|timestamp|local-timestamp)-(millis|micros|nanos)$/.exec(
      typeof logicalType === 'string' ? logicalType : '',
    ) ?? []
  if (unitName === undefined) return undefined
  const unit = UNITS[unitName as keyof typeof UNITS]
  return name === 'time'
    ? { kind: 'time', unit }
    : { kind: 'timestamp', unit, instant: name === 'timestamp' }
}
