import {
  type Column,
  type Columns,
  parseColumns,
  type Row,
  type RowOf,
  type SqlType,
  toFloat,
  type Value,
} from '@rowtail/core'
import {
  entryTypes,
  formatDate,
  formatTime,
  formatTimestamp,
  formatUnscaled,
  integerBound,
  isLong,
  truncateNanos,
  unsupportedType,
} from '@rowtail/core/internal'
import { type Random, seededRandom } from './random.js'

/** How many rows to make, and which. */
export interface SeededRowsOptions {
  /** Default: 100. */
  readonly count?: number
  /** The same seed always gives the same rows. Default: 1. */
  readonly seed?: number
  /** The share of NULLs among the values that may be NULL. Default: 0.1. */
  readonly nullRate?: number
}

// prettier-ignore
const CHARACTERS = [...'abcdefghijkXYZ0123456789    ,|#"\'\\/\n\t\u0001éßж订单数据€😀']
const LONGS = [0n, -1n, 2n ** 53n + 1n, -(2n ** 53n) - 1n, 2n ** 63n - 1n, -(2n ** 63n)]
/** 0001-01-01, 1582-10-15, 1969-12-31, 1970-01-01, 2024-02-29 and 9999-12-31. */
const DAYS = [-719_162, -141_427, -1, 0, 19_782, 2_932_896]

/** Rows for any columns, rich in the values that break codecs: limits, quotes, CJK and emoji. */
export function seededRows<const C extends Columns>(
  columns: C,
  { count = 100, seed = 1, nullRate = 0.1 }: SeededRowsOptions = {},
): RowOf<C>[] {
  const random = seededRandom(seed)
  const parsed = parseColumns(columns)

  const makeRow = (fields: readonly Column[]): Row =>
    Object.fromEntries(fields.map(({ name, type }) => [name, makeValue(type, name)]))

  function makeValue(type: SqlType, name: string): Value {
    if (type.nullable && random.chance(nullRate)) return null
    if (type.kind === 'ROW') return makeRow(type.fields)
    if (type.kind === 'ARRAY') return random.list(3, () => makeValue(type.element, name))
    if (type.kind !== 'MAP' && type.kind !== 'MULTISET') return makeScalar(type, name, random)
    const [key, item] = entryTypes(type)
    const makeItem = (): Value =>
      type.kind === 'MAP' ? makeValue(item, name) : random.integer(1, 9)
    return new Map(random.list(3, () => [makeValue({ ...key, nullable: false }, name), makeItem()]))
  }

  return Array.from({ length: count }, () => makeRow(parsed) as RowOf<C>)
}

function makeScalar(type: SqlType, name: string, random: Random): Value {
  const edge = random.chance(0.2)
  const digits = (most: number): bigint =>
    BigInt(random.pick([1, -1])) * BigInt(random.list(most, () => random.integer(0, 9)).join(''))
  const days = (): number => (edge ? random.pick(DAYS) : random.integer(-20_000, 40_000))
  const nanos = (precision: number): number =>
    truncateNanos(random.integer(0, 86_400e9 - 1), edge ? 0 : precision)
  const sized = <T>(length: number, fixed: boolean, make: () => T): T[] =>
    fixed ? Array.from({ length }, make) : random.list(Math.min(length, 30), make)

  if (isLong(type)) return edge ? random.pick(LONGS) : digits(18)
  switch (type.kind) {
    case 'NULL':
      return null
    case 'BOOLEAN':
      return random.chance(0.5)
    case 'TINYINT':
    case 'SMALLINT':
    case 'INT':
    case 'INTERVAL_YEAR_MONTH': {
      const bound = integerBound(type)
      return edge ? random.pick([0, -bound, bound - 1]) : random.integer(-bound, bound - 1)
    }
    case 'FLOAT':
      return toFloat(Number(`${digits(8)}e${edge ? random.integer(-30, 30) : -3}`))
    case 'DOUBLE':
      return Number(`${digits(17)}e${edge ? random.integer(-290, 290) : -6}`)
    case 'DECIMAL':
      return formatUnscaled(
        edge ? 10n ** BigInt(type.precision) - 1n : digits(type.precision),
        type.scale,
      )
    case 'CHAR':
    case 'VARCHAR':
      return sized(type.length, type.kind === 'CHAR', () => random.pick(CHARACTERS)).join('')
    case 'BINARY':
    case 'VARBINARY':
      return Uint8Array.from(
        sized(type.length, type.kind === 'BINARY', () => random.integer(0, 255)),
      )
    case 'DATE':
      return formatDate(days())
    case 'TIME':
      return formatTime(nanos(type.precision), type.precision)
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ': {
      const text = formatTimestamp({ days: days(), nanos: nanos(type.precision) }, type.precision)
      return type.kind === 'TIMESTAMP' ? text : `${text}Z`
    }
    case 'VARIANT':
      return random.pick<Value>([true, random.integer(0, 99), 'text', [1, 'a'], { n: 2n ** 60n }])
    default:
      throw unsupportedType('seeded', type, name)
  }
}
