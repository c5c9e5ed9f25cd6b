import type { Column, Row, SqlType } from '@rowtail/core'
import {
  checkArray,
  checkEntries,
  checkRow,
  compileInputCheck,
  entryTypes,
  type EpochLogical,
  getField,
  toEpochCount,
  toUnscaled,
  unscaledBytes,
  within,
} from '@rowtail/core/internal'

const PRIMITIVES: Readonly<Record<string, string>> = {
  BOOLEAN: 'boolean',
  TINYINT: 'int16',
  SMALLINT: 'int16',
  INT: 'int32',
  INTERVAL_YEAR_MONTH: 'int32',
  BIGINT: 'int64',
  INTERVAL_DAY_TIME: 'int64',
  FLOAT: 'float',
  DOUBLE: 'double',
  BINARY: 'bytes',
  VARBINARY: 'bytes',
}

/** Debezium counts a date in days, a time in microseconds, and a timestamp in what its precision needs. */
function epochOf(type: SqlType): [name: string, logical: EpochLogical] | undefined {
  if (type.kind === 'DATE') return ['Date', { kind: 'date' }]
  if (type.kind === 'TIME') {
    return type.precision > 6
      ? ['NanoTime', { kind: 'time', unit: 9 }]
      : ['MicroTime', { kind: 'time', unit: 6 }]
  }
  if (type.kind !== 'TIMESTAMP') return undefined
  const unit = type.precision > 6 ? 9 : type.precision > 3 ? 6 : 3
  return [
    `${{ 3: '', 6: 'Micro', 9: 'Nano' }[unit]}Timestamp`,
    { kind: 'timestamp', unit, instant: false },
  ]
}

/** The Connect schema that Debezium gives a type, with its members in Connect's order. */
export function toConnectSchema(type: SqlType): Row {
  const optional = type.nullable
  const named = (stored: string, name: string): Row => ({
    type: stored,
    optional,
    name,
    version: 1,
  })
  const [epochName] = epochOf(type) ?? []
  if (epochName)
    return named(type.kind === 'DATE' ? 'int32' : 'int64', `io.debezium.time.${epochName}`)
  switch (type.kind) {
    case 'TIMESTAMP_LTZ':
      return named('string', 'io.debezium.time.ZonedTimestamp')
    case 'DECIMAL': {
      const parameters = {
        scale: `${type.scale}`,
        'connect.decimal.precision': `${type.precision}`,
      }
      return { ...named('bytes', 'org.apache.kafka.connect.data.Decimal'), parameters }
    }
    case 'ARRAY':
      return { type: 'array', items: toConnectSchema(type.element), optional }
    case 'MAP':
    case 'MULTISET': {
      const [keys, values] = entryTypes(type).map(toConnectSchema)
      return { type: 'map', keys: keys!, values: values!, optional }
    }
    case 'ROW':
      return {
        type: 'struct',
        fields: type.fields.map((field) => ({ ...toConnectSchema(field.type), field: field.name })),
        optional,
      }
    default:
      return { type: PRIMITIVES[type.kind] ?? 'string', optional }
  }
}

/** A value in the form that its Connect schema stores. */
export function connectStorer(type: SqlType): (input: unknown) => unknown {
  const store = nonNullStorer(type)
  return (input) => (input == null ? null : store(input))
}

function nonNullStorer(type: SqlType): (input: unknown) => unknown {
  if (type.kind === 'ROW') return rowStorer(type.fields)
  if (type.kind === 'VARIANT') return (input) => input
  if (type.kind === 'ARRAY') {
    const store = connectStorer(type.element)
    return (input) => checkArray(input, type).map(store)
  }
  if (type.kind === 'MAP' || type.kind === 'MULTISET') {
    const store = connectStorer(entryTypes(type)[1])
    return (input) =>
      new Map([...checkEntries(input, type)].map(([key, item]) => [key, store(item)]))
  }
  const check = compileInputCheck(type)
  if (type.kind === 'DECIMAL') return (input) => unscaledBytes(toUnscaled(check(input) as string))
  const [, logical] = epochOf(type) ?? []
  return logical ? (input) => toEpochCount(check(input) as string, logical) : check
}

function rowStorer(columns: readonly Column[]): (input: unknown) => unknown {
  const storers = columns.map(({ type }) => connectStorer(type))
  return (input) =>
    new Map(
      columns.map(({ name }, index) => {
        try {
          return [name, storers[index]!(getField(checkRow(input), name))]
        } catch (error) {
          throw within(error, name)
        }
      }),
    )
}
