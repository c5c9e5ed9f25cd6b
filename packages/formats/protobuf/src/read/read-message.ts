import {
  type Column,
  limits,
  parseType,
  type Row,
  RowtailError,
  type SqlType,
  type Value,
} from '@rowtail/core'
import {
  compileRowBuilder,
  entryTypes,
  fieldPath,
  isInteger,
  lazy,
  type NoticeQueue,
  tooDeep,
  within,
} from '@rowtail/core/internal'
import { isAny } from '../schema/any.js'
import {
  type Field,
  fieldNamed,
  GROUP,
  holdsEntries,
  type Message,
  SIZED,
  wireTypeOf,
} from '../schema/model.js'
import { itemType, naturalColumns, naturalType } from '../schema/natural-type.js'
import { wellKnown } from '../schema/well-known.js'
import { anyReader } from './read-any.js'
import {
  type Conversion,
  conversion,
  defaultOf,
  mismatch,
  SCALAR_READERS,
  type ScalarReader,
} from './read-scalar.js'
import { type MessageReader, WireCursor } from './wire-cursor.js'

export interface ReadSettings {
  readonly defaults: boolean
  readonly notices: NoticeQueue | undefined
  /** Whether Flink could run this table, so that a difference is worth a notice. */
  readonly flink: boolean
  /** Hears of a field that the schema lacks. */
  readonly onUnknown: ((message: Message, number: number) => void) | undefined
}

/** How one field gets into its column. */
interface Slot {
  readonly name: string
  readonly index: number
  readonly wire: number
  readonly shape: Field['shape']
  /** The columns of its oneof, its own among them. */
  readonly rivals: readonly number[]
  readonly scalar: ScalarReader | undefined
  readonly nested: MessageReader<Value> | undefined
  readonly absent: (cursor: WireCursor, depth: number) => Value
}

const NONE: readonly number[] = []
const INT = parseType('INT')

interface MessageReaders {
  rowReader(message: Message, columns: readonly Column[]): MessageReader
  wholeReader(message: Message, path: string): MessageReader<Value>
}

/** Reads a message's bytes in its natural types, with no notices. */
export function readWhole(message: Message, bytes: Uint8Array): Value {
  if (!plainReaders.has(message)) {
    const readers = messageReaders({
      defaults: false,
      notices: undefined,
      flink: false,
      onUnknown: undefined,
    })
    plainReaders.set(message, readers.wholeReader(message, ''))
  }
  const cursor = new WireCursor()
  cursor.load(bytes)
  return plainReaders.get(message)!(cursor, [0, bytes.length], 0)
}

const plainReaders = new WeakMap<Message, MessageReader<Value>>()

/** Compiles readers, each once, so that a message may contain itself. */
export function messageReaders(settings: ReadSettings): MessageReaders {
  const made = new Map<readonly Column[], Map<Message, MessageReader>>()

  function readerFor(
    message: Message,
    columns: readonly Column[],
    path = '',
    entry = false,
  ): MessageReader {
    if (!made.has(columns)) made.set(columns, new Map())
    const readers = made.get(columns)!
    if (!readers.has(message)) {
      readers.set(message, (...args) => readers.get(message)!(...args))
      readers.set(message, compile(message, columns, path, entry))
    }
    return readers.get(message)!
  }

  /** Reads a message in its natural types, as the one value that it stands for if it is well known. */
  function wholeReader(message: Message, path: string): MessageReader<Value> {
    const read = readerFor(message, naturalColumns(message), path)
    if (isAny(message))
      return anyReader(
        message,
        read,
        (packed) => wholeReader(packed, path),
        settings.notices?.about(path),
      )
    const known = wellKnown(message)
    if (!known) return read
    const notify = settings.notices?.about(path)
    return (cursor, stretches, depth) => known.read(read(cursor, stretches, depth), notify)
  }

  function nestedReader(field: Field, type: SqlType, path: string): MessageReader<Value> {
    const message = field.type as Message
    if (type.kind === 'ROW') return readerFor(message, type.fields, path)
    const known = wellKnown(message)
    if (!known && type.kind !== 'VARIANT') throw mismatch(itemType(field), type, path)
    const read = wholeReader(message, path)
    const convert = known && conversion(itemType(field), type, path)
    return convert ? (cursor, stretches, depth) => convert(read(cursor, stretches, depth)) : read
  }

  function scalarConversion(field: Field, type: SqlType, path: string): Conversion | undefined {
    if (!field.symbols) return conversion(itemType(field), type, path)
    if (isInteger(type)) return conversion(INT, type, path)
    const names = new Map(
      [...field.symbols].reverse().map(([name, number]) => [number as Value, name]),
    )
    const [notify, convert] = [
      settings.notices?.about(path),
      conversion(itemType(field), type, path),
    ]
    return (number) => {
      const name = names.get(number)
      if (name === undefined)
        notify?.(
          'ENUM_SYMBOL',
          `the enum has no value ${number as number}, so the number is shown`,
          'loses it',
        )
      const text = name ?? `${number as number}`
      return convert ? convert(text) : text
    }
  }

  function slotFor(
    field: Field,
    column: Column,
    index: number,
    path: string,
    entry: boolean,
  ): Slot {
    const type = column.type.kind === 'VARIANT' ? naturalType(field) : column.type
    const shape = type.kind === 'MAP' && holdsEntries(field) ? 'map' : field.shape
    const fits =
      shape === 'single' ||
      (shape === 'list' ? type.kind === 'ARRAY' : type.kind === 'MAP' || type.kind === 'MULTISET')
    if (!fits) throw mismatch(naturalType(field), type, path)
    const item = shape === 'list' && type.kind === 'ARRAY' ? type.element : type
    const base = {
      name: column.name,
      index,
      wire: wireTypeOf(field),
      shape,
      rivals: [],
      scalar: undefined,
      nested: undefined,
    }
    const filled = settings.defaults || entry
    const empty = (): Value => (!filled && type.nullable ? null : shape === 'map' ? new Map() : [])
    if (shape === 'map') {
      const pair = entryTypes(type as SqlType & { kind: 'MAP' }).map((inner, at) => ({
        name: at === 0 ? 'key' : 'value',
        type: inner,
      }))
      return { ...base, nested: readerFor(field.type as Message, pair, path, true), absent: empty }
    }
    if (typeof field.type !== 'string') {
      const nested = nestedReader(field, item, path)
      // A message that contains itself has no end of defaults.
      const absent: Slot['absent'] =
        entry || (filled && column.type.kind === 'ROW')
          ? (cursor, depth) => nested(cursor, NONE, depth)
          : () => null
      return { ...base, nested, absent: shape === 'list' ? empty : absent }
    }
    const [read, convert] = [SCALAR_READERS[field.type], scalarConversion(field, item, path)]
    const fallback = (): Value => (convert ?? ((value) => value))(defaultOf(field, itemType(field)))
    const notify = settings.flink && field.proto3 ? settings.notices?.about(path) : undefined
    const unset = (): null => (
      notify?.('UNSET_FIELD', 'the field is not set, so it is NULL', 'gives its default in proto3'),
      null
    )
    return {
      ...base,
      scalar: convert ? (cursor, limit) => convert(read(cursor, limit)) : read,
      absent:
        shape === 'list'
          ? empty
          : field.presence && !filled
            ? unset
            : field.type === 'bytes'
              ? fallback
              : lazy(fallback),
    }
  }

  function compile(
    message: Message,
    columns: readonly Column[],
    path: string,
    entry: boolean,
  ): MessageReader {
    const build = compileRowBuilder(columns.map(({ name }) => name))
    const byNumber: (Slot | null | undefined)[] = []
    /** The single scalars whose tag is one byte, by that byte. */
    const simple = new Array<Slot | undefined>(256).fill(undefined)
    const oneofs = columnsByOneof(message, columns)
    const rivalsOf = ({ oneof }: Field): readonly number[] => oneofs.get(oneof) ?? NONE
    // A field that no column takes is skipped, but may still displace its rivals.
    const idle = new Map(
      message.fields.map((field) => [
        field.number,
        { wire: wireTypeOf(field), rivals: rivalsOf(field) },
      ]),
    )
    const slots = columns.map((column, index): Slot => {
      const [field, inner] = [
        fieldNamed(message, column.name),
        entry ? path : fieldPath(path, column.name),
      ]
      if (field) {
        // One literal gives all slots one shape, which the loop below is faster for.
        const { name, wire, shape, scalar, nested, absent } = slotFor(
          field,
          column,
          index,
          inner,
          entry,
        )
        const slot = { name, index, wire, shape, rivals: rivalsOf(field), scalar, nested, absent }
        const tag = field.number * 8 + wire
        if (tag < 128 && scalar && shape === 'single' && slot.rivals.length === 0)
          simple[tag] = slot
        return (byNumber[field.number] = slot)
      }
      const notify = settings.notices?.about(inner)
      const absent = (): null => (
        notify?.(
          'NO_COLUMN',
          `the message ${message.name} has no such field, so it is NULL`,
          'refuses the table',
        ),
        null
      )
      return {
        name: column.name,
        index,
        wire: 0,
        shape: 'single',
        rivals: [],
        scalar: undefined,
        nested: undefined,
        absent,
      }
    })
    const required = slots.filter(({ name }) => fieldNamed(message, name)?.required)

    return (cursor, stretches, depth) => {
      if (depth >= limits.nesting) throw tooDeep(cursor.position)
      const values = new Array<Value | undefined>(slots.length)
      let slot: Slot | null | undefined
      try {
        for (let at = 0; at < stretches.length; at += 2) {
          const end = stretches[at + 1]!
          for (cursor.position = stretches[at]!; cursor.position < end;) {
            slot = simple[cursor.bytes[cursor.position]!]
            if (slot !== undefined) {
              cursor.position++
              values[slot.index] = slot.scalar!(cursor, end)
              continue
            }
            const tag = cursor.tag()
            slot = byNumber[tag >>> 3]
            if (slot && take(slot, tag, cursor, end, values, depth)) continue
            const other = slot ? undefined : idle.get(tag >>> 3)
            if (!other) settings.onUnknown?.(message, tag >>> 3)
            else if (other.wire === (tag & 7))
              for (const rival of other.rivals) values[rival] = undefined
            cursor.skip(tag, end, depth)
          }
          cursor.checkEnd(end)
        }
        for (let at = 0; at < required.length && stretches.length > 0; at++)
          if (values[(slot = required[at]!).index] === undefined)
            throw new RowtailError(
              'MISSING_FIELD',
              'the field is required, and the message lacks it',
            )
        for (let at = 0; at < slots.length; at++) {
          slot = slots[at]!
          const value = values[slot.index]
          if (value === undefined) values[slot.index] = slot.absent(cursor, depth + 1)
          else if (slot.nested && slot.shape === 'single')
            values[slot.index] = slot.nested(cursor, value as number[], depth + 1)
        }
      } catch (error) {
        throw slot && !entry ? within(error, slot.name) : error
      }
      return build(values)
    }
  }
  return { rowReader: (message, columns) => readerFor(message, columns), wholeReader }
}

/** The indexes of the columns that stand for the members of each oneof. */
function columnsByOneof(
  message: Message,
  columns: readonly Column[],
): ReadonlyMap<string | undefined, number[]> {
  const indexes = new Map<string | undefined, number[]>()
  for (const [index, { name }] of columns.entries()) {
    const oneof = fieldNamed(message, name)?.oneof
    if (oneof === undefined) continue
    if (!indexes.has(oneof)) indexes.set(oneof, [])
    indexes.get(oneof)!.push(index)
  }
  return indexes
}

/** Reads one occurrence of a field, unless it has another wire type. A single message is only marked, since more of it may follow. */
function take(
  slot: Slot,
  tag: number,
  cursor: WireCursor,
  limit: number,
  values: (Value | undefined)[],
  depth: number,
): boolean {
  const { index, scalar, shape } = slot
  if ((tag & 7) !== slot.wire) {
    if ((tag & 7) !== SIZED || !scalar || shape !== 'list') return false
    const end = cursor.sized(limit)
    while (cursor.position < end) ((values[index] ??= []) as Value[]).push(scalar(cursor, end))
    cursor.checkEnd(end)
    return true
  }
  if (slot.rivals.length > 0)
    for (const rival of slot.rivals) if (rival !== index) values[rival] = undefined
  if (scalar) {
    if (shape === 'single') values[index] = scalar(cursor, limit)
    else ((values[index] ??= []) as Value[]).push(scalar(cursor, limit))
    return true
  }
  const sized = slot.wire === GROUP ? undefined : cursor.sized(limit)
  const start = cursor.position
  const end = sized ?? cursor.skip(tag, limit, depth)
  const next = sized ?? cursor.position
  if (shape === 'single') ((values[index] ??= []) as number[]).push(start, end)
  else {
    const item = slot.nested!(cursor, [start, end], depth + 1)
    if (shape === 'list') ((values[index] ??= []) as Value[]).push(item)
    else
      ((values[index] ??= new Map()) as Map<Value, Value>).set(
        (item as Row).key!,
        (item as Row).value!,
      )
  }
  cursor.position = next
  return true
}
