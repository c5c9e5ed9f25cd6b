import {
  type Column,
  invalidValue,
  limits,
  type Row,
  RowtailError,
  type SqlType,
  type Value,
} from '@rowtail/core'
import {
  checkDecimalSize,
  compileRowBuilder,
  decimalReader,
  entryTypes,
  fieldPath,
  generate,
  isNumeric,
  isText,
  lazy,
  type NoticeQueue,
  type Notify,
  readUnscaled,
  rowLiteral,
  tooDeep,
  within,
} from '@rowtail/core/internal'
import { atPosition } from '@rowtail/json/internal'
import { naturalType } from '../schema/natural-type.js'
import { describeNode, type Field, type Node, type NodeOf, withoutNull } from '../schema/node.js'
import { compileNeedsName } from '../schema/union-branches.js'
import { defaultBytes } from '../write/from-json.js'
import { AvroCursor } from './avro-cursor.js'
import { type Reader, scalarReader } from './read-scalar.js'

/** Where a value stands, and what else is known of it. */
export interface Target {
  readonly path: string
  readonly notices: NoticeQueue | undefined
  /** The same place in a reader's schema, whose defaults and aliases apply. */
  readonly reader?: Node | undefined
  /** Whether the type is the schema's own, which nobody chose. */
  readonly natural?: boolean
}

const UNNAMED: Target = { path: '', notices: undefined, natural: true }
const naturalReaders = new WeakMap<Node, Reader>()
const skippers = new WeakMap<Node, Reader>()

/**
 * Reads what a writer's schema describes as a SQL type. Fields match by name, whatever the records
 * are called. A mismatch fails only the messages that reach it, as in Java.
 */
export function compileReader(node: Node, type: SqlType, target: Target): Reader {
  if (node.kind === 'null') return () => null
  if (node.kind === 'union')
    return unionReader(node.branches.map((branch) => branchReader(node, branch, type, target)))
  if (type.kind === 'VARIANT' || (node.kind === 'record' && isNatural(node, type))) {
    return shared(naturalReaders, node, () => compileShape(node, naturalType(node), UNNAMED))
  }
  return compileShape(node, type, target)
}

/** In a VARIANT, a value names its branch where it could be taken for another's. */
function branchReader(parent: Node, branch: Node, type: SqlType, target: Target): Reader {
  const read = compileReader(branch, type, target)
  if (parent.kind !== 'union' || type.kind !== 'VARIANT') return read
  const needsName = compileNeedsName(parent, branch)
  return (cursor) => {
    const value = read(cursor)
    return needsName(value) ? { [branch.name]: value } : value
  }
}

function isNatural(node: Node, type: SqlType): boolean {
  const natural = naturalType(node)
  return natural.kind === 'ROW' && type.kind === 'ROW' && natural.fields === type.fields
}

/** One reader for every use of a named type, compiled on first use, so that recursion ends. */
function shared(cache: WeakMap<Node, Reader>, node: Node, compile: () => Reader): Reader {
  if (!cache.has(node)) {
    const reader = lazy(compile)
    cache.set(node, (cursor) => {
      if (++cursor.depth > limits.nesting) throw tooDeep(cursor.position)
      cursor.spend(1)
      const value = reader()(cursor)
      cursor.depth--
      return value
    })
  }
  return cache.get(node)!
}

function compileShape(node: Node, type: SqlType, target: Target): Reader {
  const wanted = target.reader && withoutNull(target.reader)
  const inside = {
    ...target,
    path: `${target.path}[]`,
    reader: wanted && 'inner' in wanted ? wanted.inner : undefined,
  }
  const notify = target.notices?.about(target.path)
  if (node.kind === 'enum' && wanted?.kind === 'enum' && isText(type))
    return resolvedEnumReader(scalarReader(node, type, notify)!, wanted, notify)
  if (node.kind === 'record' && type.kind === 'ROW') return recordReader(node, type.fields, target)
  if (node.kind === 'array' && type.kind === 'ARRAY')
    return arrayReader(compileReader(node.inner, type.element, inside))
  if (node.kind === 'array' && type.kind === 'MAP') {
    // Kafka Connect and ksqlDB write a map as an array of its entries.
    const entry = withoutNull(node.inner)
    const fields = [
      { name: 'key', type: type.key },
      { name: 'value', type: type.value },
    ]
    if (entry.kind === 'record' && entry.fields.map(({ name }) => name).join() === 'key,value') {
      const read = arrayReader(
        compileReader(node.inner, { kind: 'ROW', fields, nullable: true }, inside),
      )
      return (cursor) =>
        new Map(
          (read(cursor) as (Row | null)[]).flatMap((row) => (row ? [[row.key!, row.value!]] : [])),
        )
    }
  }
  if (node.kind === 'map' && (type.kind === 'MAP' || type.kind === 'MULTISET')) {
    return mapReader(compileReader(node.inner, entryTypes(type)[1], inside))
  }
  if (node.kind === 'record' && node.logical && (isText(type) || isNumeric(type)))
    return variableDecimalReader(node, type)
  return (
    scalarReader(node, type, notify, target.natural) ??
    (() => {
      throw invalidValue(type, describeNode(node))
    })
  )
}

/** A symbol that the reader's schema lacks becomes that schema's default. */
function resolvedEnumReader(
  read: Reader,
  { symbols, default: fallback }: NodeOf<'enum'>,
  notify: Notify | undefined,
): Reader {
  return (cursor) => {
    const symbol = read(cursor) as string
    if (symbols.includes(symbol)) return symbol
    const found = `the reader's enum has no symbol ${symbol}`
    if (typeof fallback === 'string')
      notify?.('ENUM_SYMBOL', `${found}, so it was read as the default, ${fallback}`)
    else notify?.('ENUM_SYMBOL', `${found}, and no default`, 'fails on it')
    return typeof fallback === 'string' ? fallback : symbol
  }
}

function unionReader(branches: readonly Reader[]): Reader {
  return (cursor) => {
    const { position } = cursor
    const read = branches[cursor.int()]
    if (read === undefined) throw cursor.malformed('the union has no such branch', position)
    return read(cursor)
  }
}

function arrayReader(readItem: Reader): Reader {
  return (cursor) => {
    const items: Value[] = []
    try {
      for (let count; (count = cursor.blockLength()) > 0;)
        while (count-- > 0) items.push(readItem(cursor))
    } catch (error) {
      throw within(error, { key: items.length })
    }
    return items
  }
}

function mapReader(readItem: Reader): Reader {
  return (cursor) => {
    const entries = new Map<Value, Value>()
    for (let count; (count = cursor.blockLength()) > 0;) {
      while (count-- > 0) {
        const key = cursor.string()
        try {
          entries.set(key, readItem(cursor))
        } catch (error) {
          throw within(error, { key })
        }
      }
    }
    return entries
  }
}

function variableDecimalReader(node: NodeOf<'record'>, type: SqlType): Reader {
  const readParts = recordReader(
    node,
    node.fields.map(({ name, node }) => ({ name, type: naturalType(node) })),
    UNNAMED,
  )
  const toNumber = decimalReader(type)
  return (cursor) => {
    const { scale, value } = readParts(cursor)
    if (typeof scale !== 'number' || !(value instanceof Uint8Array))
      throw invalidValue(type, describeNode(node))
    checkDecimalSize(value.length, scale)
    return toNumber(readUnscaled(value, 0, value.length), scale)
  }
}

/** Moves past a value that no column wants. It converts nothing, so a bad value there does no harm. */
function skipper(node: Node): Reader {
  switch (node.kind) {
    case 'union':
      return unionReader(node.branches.map(skipper))
    case 'array':
      return arrayReader(skipper(node.inner))
    case 'map':
      return mapReader(skipper(node.inner))
    case 'record':
      return shared(skippers, node, () => recordReader(node, [], UNNAMED))
    case 'int':
    case 'long':
    case 'enum':
      return (cursor) => cursor.count()
    case 'string':
    case 'bytes':
      return (cursor) => cursor.pass(cursor.int())
    default: {
      const size =
        node.kind === 'fixed' ? node.size : { null: 0, boolean: 1, float: 4, double: 8 }[node.kind]
      return (cursor) => cursor.pass(size)
    }
  }
}

/** What a column is when the writer has no such field. */
function absent({ name, type }: Column, field: Field | undefined): () => Value {
  if (field?.default !== undefined && field.default !== null) {
    const cursor = new AvroCursor()
    const bytes = lazy(() => defaultBytes(field))
    const read = compileReader(field.node, type, UNNAMED)
    return () => (cursor.start(bytes(), 0), read(cursor))
  }
  return () => {
    if (type.nullable) return null
    throw new RowtailError(
      'MISSING_FIELD',
      "the writer's schema has no such field, and it is NOT NULL",
      { column: name },
    )
  }
}

function recordReader(
  node: NodeOf<'record'>,
  columns: readonly Column[],
  { path, notices, reader, natural }: Target,
): Reader<Row> {
  const readerRecord = reader && withoutNull(reader)
  const wanted = columns.map(({ name }) =>
    readerRecord?.kind === 'record' ? readerRecord.fields.find((f) => f.name === name) : undefined,
  )
  const sources = columns.map(({ name }, i) => {
    const direct = node.fields.findIndex((field) => field.name === name)
    return direct >= 0
      ? direct
      : node.fields.findIndex((field) => wanted[i]?.aliases.includes(field.name))
  })
  const readerOf = (index: number, parent: Node, part: Node): Reader => {
    const i = sources.indexOf(index)
    if (i < 0) return skipper(part)
    return branchReader(parent, part, columns[i]!.type, {
      natural,
      path: fieldPath(path, columns[i]!.name),
      notices,
      reader: wanted[i]?.node,
    })
  }
  // A union's branches are compiled once. The generated code goes straight to the usual one.
  const branches = node.fields.map(({ node: part }, index) =>
    (part.kind === 'union' ? part.branches : [part]).map((branch) => readerOf(index, part, branch)),
  )
  const readers = node.fields.map(({ node: part }, index) =>
    part.kind === 'union' ? unionReader(branches[index]!) : branches[index]![0]!,
  )
  const usual = node.fields.map(({ node: part }) =>
    part.kind === 'union' ? part.branches.indexOf(withoutNull(part)) : -1,
  )
  const readField = (i: number): string =>
    usual[i]! < 0
      ? `read${i}(cursor)`
      : `bytes[start] === ${usual[i]! * 2} && start < end ? (cursor.position++, usual${i}(cursor)) : read${i}(cursor)`
  const fillers = columns.map((column, i) =>
    sources[i]! < 0 ? absent(column, wanted[i]) : undefined,
  )
  const locate = (error: unknown, index: number, start: number): unknown =>
    within(atPosition(error, start), node.fields[index]!.name)
  const names = columns.map(({ name }) => name)

  const generated = generate<Reader<Row>>(
    { readers, branches, fillers, locate },
    `${readers.map((_, i) => `const read${i} = readers[${i}], usual${i} = branches[${i}][${usual[i]}]`).join('\n')}
    return function readRecord(cursor) {
      const { bytes, end } = cursor
      let index = 0, start = 0${readers.map((_, i) => `, v${i}`).join('')}
      try {
        ${readers.map((_, i) => `index = ${i}; start = cursor.position; v${i} = ${readField(i)}`).join('\n')}
      } catch (error) {
        throw locate(error, index, start)
      }
      return ${rowLiteral(names, (i) => (sources[i]! < 0 ? `fillers[${i}]()` : `v${sources[i]}`))}
    }`,
  )
  if (generated) return generated
  const build = compileRowBuilder(names)
  return (cursor) => {
    const values = readers.map((read, index) => {
      const { position } = cursor
      try {
        return read(cursor)
      } catch (error) {
        throw locate(error, index, position)
      }
    })
    return build(sources.map((index, i) => (index < 0 ? fillers[i]!() : values[index])))
  }
}
