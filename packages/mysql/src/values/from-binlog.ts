import type { Row, Value } from '@rowtail/core'
import { compileRowBuilder, formatMillis } from '@rowtail/core/internal'
import { Cursor, type TableMap } from '../binlog/parse-event.js'
import type { MysqlColumn, MysqlTable } from '../schema/table.js'
import type { Server } from '../server/server.js'
import { jsonText } from './binary-json.js'
import { type Meaning, meaningOf } from './meaning.js'
import { clockText, dateText, dateTimeText, decimalLayout, fractionText } from './packed.js'

type Read = (cursor: Cursor) => Value

/** Reads one image of a row, which has the first `present` columns. */
export type ImageReader = (cursor: Cursor, present: number) => Row

/** A column as the binlog lays it out, with the declared types that are stored so. */
interface Layout {
  readonly fits: RegExp
  readonly reader: (meaning: Meaning, column: MysqlColumn, compactJson: boolean) => Read
}

const STRINGS = /char|binary|text|blob|uuid|inet/
const INTEGERS: Readonly<Record<number, readonly [RegExp, number]>> = {
  1: [/^tinyint/, 1],
  2: [/^smallint/, 2],
  9: [/^mediumint/, 3],
  3: [/^int/, 4],
}

const counted = (fits: RegExp, size: number): Layout => ({
  fits,
  reader:
    ({ ofBytes }) =>
    (cursor) =>
      ofBytes(cursor.bytes, cursor.skip(cursor.uint(size)), cursor.at),
})
const numeric = (
  fits: RegExp,
  read: (cursor: Cursor, column: MysqlColumn) => number | bigint,
): Layout => ({
  fits,
  reader:
    ({ ofNumber }, column) =>
    (cursor) =>
      ofNumber(read(cursor, column)),
})
const temporal = (fits: RegExp, read: (cursor: Cursor) => string): Layout => ({
  fits,
  reader:
    ({ ofTime }) =>
    (cursor) =>
      ofTime(read(cursor)),
})

function timeLayout(type: number, digits: number): Layout {
  const size = (digits + 1) >> 1
  const unit = 100 ** (3 - size)
  const big = (cursor: Cursor, count: number): number =>
    count === 0 ? 0 : cursor.bytes.readUIntBE(cursor.skip(count), count)
  const fraction = (cursor: Cursor): string => fractionText(big(cursor, size) * unit, digits)
  if (type === 18)
    return temporal(
      /^datetime/,
      (cursor) => dateTimeText(big(cursor, 5) - 2 ** 39) + fraction(cursor),
    )
  if (type === 17)
    return temporal(/^timestamp/, (cursor) => {
      const [seconds, rest] = [big(cursor, 4), fraction(cursor)]
      return (
        (seconds === 0 && !Number(rest)
          ? '0000-00-00 00:00:00'
          : formatMillis(seconds * 1000).slice(0, 19)) + rest
      )
    })
  return temporal(/^time$/, (cursor) => {
    const signed = big(cursor, 3 + size) - 2 ** (23 + 8 * size)
    const whole = Math.floor(Math.abs(signed) / 256 ** size)
    return (
      (signed < 0 ? '-' : '') +
      clockText(whole) +
      fractionText((Math.abs(signed) % 256 ** size) * unit, digits)
    )
  })
}

/** ENUM, SET and CHAR share a type, and the true one hides in the metadata with two bits of the length. */
function fixedLayout(first: number, size: number): Layout {
  if (first === 247) return numeric(/^enum/, (cursor) => cursor.uint(size))
  if (first === 248)
    return numeric(/^set/, (cursor) =>
      size === 8 ? cursor.take(8).readBigUInt64LE(0) : cursor.uint(size),
    )
  return counted(STRINGS, (first & 0x30) === 0x30 ? 1 : 2)
}

function layoutOf(type: number, metadata: Cursor): Layout {
  const integer = INTEGERS[type]
  if (integer) {
    const [fits, size] = integer
    return numeric(fits, (cursor, { unsigned }) =>
      unsigned ? cursor.uint(size) : cursor.bytes.readIntLE(cursor.skip(size), size),
    )
  }
  switch (type) {
    case 8:
      return numeric(/^bigint/, (cursor, { unsigned }) =>
        cursor.bytes[unsigned ? 'readBigUInt64LE' : 'readBigInt64LE'](cursor.skip(8)),
      )
    case 4:
    case 5: {
      const size = metadata.uint(1)
      return numeric(size === 4 ? /^float/ : /^double/, (cursor) =>
        cursor.bytes[size === 4 ? 'readFloatLE' : 'readDoubleLE'](cursor.skip(size)),
      )
    }
    case 13:
      return numeric(/^year/, (cursor) => ((year) => year && year + 1900)(cursor.uint(1)))
    case 246: {
      const { size, read } = decimalLayout(metadata.uint(1), metadata.uint(1))
      return { fits: /^decimal/, reader: () => (cursor) => read(cursor.bytes, cursor.skip(size)) }
    }
    case 10:
      return temporal(/^date$/, (cursor) =>
        ((bits) => dateText(bits >> 9, (bits >> 5) & 15, bits & 31))(cursor.uint(3)),
      )
    case 17:
    case 18:
    case 19:
      return timeLayout(type, metadata.uint(1))
    case 16: {
      const size = Math.sign(metadata.uint(1)) + metadata.uint(1)
      return {
        fits: /^bit/,
        reader:
          ({ ofBytes }) =>
          (cursor) =>
            ofBytes(cursor.bytes, cursor.skip(size), cursor.at),
      }
    }
    case 15:
      return counted(STRINGS, metadata.uint(2) > 255 ? 2 : 1)
    case 252:
    case 255:
      return counted(type === 255 ? /^geometry/ : STRINGS, metadata.uint(1))
    case 254:
      return fixedLayout(metadata.uint(1), metadata.uint(1))
    case 245: {
      const size = metadata.uint(1)
      return {
        fits: /^json/,
        reader: (_, __, compact) => (cursor) => jsonText(cursor.take(cursor.uint(size)), compact),
      }
    }
    default:
      throw new RangeError(
        [7, 11, 12].includes(type)
          ? 'it has times in the form of MySQL 5.5; rebuild it with ALTER TABLE … FORCE'
          : `a column is stored as the unknown type ${type}`,
      )
  }
}

const HIDDEN: Meaning = { ofNumber: () => null, ofTime: () => null, ofBytes: () => null }

/** Where each column is among the binlog's. MariaDB puts hidden columns last, and MySQL before 8.0.18 anywhere. */
function placesOf(
  { columns, hidesColumns }: MysqlTable,
  layouts: readonly Layout[],
  mariadb: boolean,
): number[] {
  const hidden = layouts.length - columns.length
  if (hidden < 0 || (hidden > 0 && !hidesColumns))
    throw new RangeError(
      `the binlog has ${layouts.length} columns, and the table was known to have ${columns.length}`,
    )
  function match(own: readonly MysqlColumn[], stored: readonly Layout[]): number[] {
    let passed = 0
    return own.map(({ name, type }, at) => {
      while (!stored[at + passed]!.fits.test(type))
        if (mariadb || ++passed > hidden)
          throw new RangeError(
            `the binlog's column ${at + 1} is not the ${type.toUpperCase()} ${name}`,
          )
      return at + passed
    })
  }
  const places = match(columns, layouts)
  if (
    !mariadb &&
    match(columns.toReversed(), layouts.toReversed()).some(
      (place, at) => layouts.length - 1 - place !== places.at(-1 - at),
    )
  )
    throw new RangeError(
      'a column cannot be told from the hidden one of an index; upgrade to MySQL 8.0.18 or later',
    )
  return places
}

/** It throws a `RangeError` where the binlog's layout is not that of the table. */
export async function imageReader(
  table: MysqlTable,
  map: TableMap,
  server: Server,
): Promise<ImageReader> {
  const { columns } = table
  const metadata = new Cursor(map.metadata)
  const layouts = Array.from(map.types, (type) => layoutOf(type, metadata))
  const places = placesOf(table, layouts, server.mariadb)
  const targets = layouts.map((_, at) =>
    places.includes(at) ? places.indexOf(at) : columns.length,
  )
  const readers: Read[] = []
  for (const [at, { reader }] of layouts.entries()) {
    const column = columns[targets[at]!]
    readers.push(
      reader(
        column ? await meaningOf(table, column, server) : HIDDEN,
        column ?? columns[0]!,
        server.settings.compactJson,
      ),
    )
  }
  const build = compileRowBuilder(columns.map(({ name }) => name))
  const values: Value[] = readers.map(() => null)
  return (cursor, present) => {
    const nulls = cursor.skip((present + 7) >> 3)
    for (let at = 0; at < present; at++)
      values[targets[at]!] =
        (cursor.bytes[nulls + (at >> 3)]! >> (at & 7)) & 1 ? null : readers[at]!(cursor)
    return build(values)
  }
}
