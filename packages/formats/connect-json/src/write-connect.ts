import type { Row, SqlType } from '@rowtail/core'
import {
  compileInputCheck,
  compileValueCheck,
  entryTypes,
  type EpochLogical,
  toEpochCount,
  toUnscaled,
  unscaledBytes,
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

/** Whose names a schema uses. Connect's own exist for dates, and for times in milliseconds. */
export type Naming = 'connect' | 'debezium'

/** Debezium counts a date in days, a time in microseconds, and a timestamp in what its precision needs. */
function epochOf(type: SqlType, naming: Naming): [name: string, logical: EpochLogical] | undefined {
  const coarse = naming === 'connect' && (!('precision' in type) || type.precision <= 3)
  const prefix = coarse ? 'org.apache.kafka.connect.data.' : 'io.debezium.time.'
  if (type.kind === 'DATE') return [`${prefix}Date`, { kind: 'date' }]
  if (type.kind === 'TIME') {
    if (coarse) return [`${prefix}Time`, { kind: 'time', unit: 3 }]
    return type.precision > 6
      ? [`${prefix}NanoTime`, { kind: 'time', unit: 9 }]
      : [`${prefix}MicroTime`, { kind: 'time', unit: 6 }]
  }
  if (type.kind !== 'TIMESTAMP') return undefined
  const unit = type.precision > 6 ? 9 : type.precision > 3 ? 6 : 3
  return [
    `${prefix}${{ 3: '', 6: 'Micro', 9: 'Nano' }[unit]}Timestamp`,
    { kind: 'timestamp', unit, instant: false },
  ]
}

/** The Connect schema that Debezium gives a type, with its members in Connect's order. */
export function toConnectSchema(type: SqlType, naming: Naming = 'debezium'): Row {
  const inner = (part: SqlType): Row => toConnectSchema(part, naming)
  const optional = type.nullable
  const named = (stored: string, name: string): Row => ({
    type: stored,
    optional,
    name,
    version: 1,
  })
  const [epochName] = epochOf(type, naming) ?? []
  if (epochName) return named(/\.(?:Date|Time)$/.test(epochName) ? 'int32' : 'int64', epochName)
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
      return { type: 'array', items: inner(type.element), optional }
    case 'MAP':
    case 'MULTISET': {
      const [keys, values] = entryTypes(type).map(inner)
      return { type: 'map', keys: keys!, values: values!, optional }
    }
    case 'ROW':
      return {
        type: 'struct',
        fields: type.fields.map((field) => ({ ...inner(field.type), field: field.name })),
        optional,
      }
    default:
      return { type: PRIMITIVES[type.kind] ?? 'string', optional }
  }
}

/** A value in the form that its Connect schema stores. */
export function connectStorer(
  type: SqlType,
  naming: Naming = 'debezium',
): (input: unknown) => unknown {
  return compileValueCheck(type, (scalar) => {
    const check = compileInputCheck(scalar)
    if (scalar.kind === 'DECIMAL')
      return (input) => unscaledBytes(toUnscaled(check(input) as string))
    const [, logical] = epochOf(scalar, naming) ?? []
    return logical ? (input) => toEpochCount(check(input) as string, logical) : check
  })
}
