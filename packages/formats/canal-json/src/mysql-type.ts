import { parseType, type SqlType } from '@rowtail/core'
import { BYTES, STRING } from '@rowtail/core/internal'

/** Each integer type, signed and unsigned. */
const INTEGERS: Readonly<Record<string, readonly [string, string]>> = {
  tinyint: ['TINYINT', 'SMALLINT'],
  smallint: ['SMALLINT', 'INT'],
  mediumint: ['INT', 'INT'],
  int: ['INT', 'BIGINT'],
  integer: ['INT', 'BIGINT'],
  bigint: ['BIGINT', 'DECIMAL(20)'],
  serial: ['DECIMAL(20)', 'DECIMAL(20)'],
  year: ['INT', 'INT'],
}

const BINARY = /blob$|binary$|^geom|point$|linestring$|polygon$/

/** The SQL type that holds every value of a MySQL type such as `int(10) unsigned`. */
export function fromMysqlType(mysqlType: string): SqlType {
  const [, name = '', size, scale = '0'] =
    /^([a-z]*)(?: precision)?\s*(?:\((\d+)(?:,\s*(\d+))?\))?/.exec(mysqlType.toLowerCase())!
  const unsigned = /unsigned|zerofill/i.test(mysqlType)
  const nullable = true
  if (
    name.startsWith('bool') ||
    (size === '1' && !unsigned && (name === 'tinyint' || name === 'bit'))
  ) {
    return { kind: 'BOOLEAN', nullable }
  }
  if (Object.hasOwn(INTEGERS, name)) return parseType(INTEGERS[name]![Number(unsigned)]!)
  const precision = Math.min(9, Number(size ?? 0))
  switch (name) {
    case 'bit':
      return parseType(Number(size) < 64 ? 'BIGINT' : 'DECIMAL(20)')
    case 'float':
      return { kind: Number(size) > 24 && scale === '0' ? 'DOUBLE' : 'FLOAT', nullable }
    case 'double':
    case 'real':
      return { kind: 'DOUBLE', nullable }
    case 'decimal':
    case 'dec':
    case 'numeric':
    case 'fixed':
      // TiCDC leaves the size out, and the text then keeps whatever digits it has.
      if (size === undefined || +size > 65 || +scale > +size) return STRING
      return { kind: 'DECIMAL', precision: +size, scale: +scale, nullable }
    case 'date':
      return { kind: 'DATE', nullable }
    case 'time':
      return { kind: 'TIME', precision, nullable }
    case 'datetime':
    case 'timestamp':
      // Canal writes even a TIMESTAMP as a clock reading, in a zone that it does not name.
      return { kind: 'TIMESTAMP', precision, nullable }
    default:
      return BINARY.test(name) ? BYTES : STRING
  }
}

/** Turns the index of an ENUM, or the bit mask of a SET, into its labels. */
export function labeller(mysqlType: string): ((text: string) => string) | undefined {
  const [, kind, list = ''] = /^(enum|set)\s*\((.*)\)/is.exec(mysqlType) ?? []
  if (kind === undefined) return undefined
  const labels = [...list.matchAll(/'((?:[^']|'')*)'/g)].map(([, label]) =>
    label!.replaceAll("''", "'"),
  )
  return (text) => {
    if (!/^\d{1,20}$/.test(text)) return text
    if (kind.length === 4) return text === '0' ? '' : (labels[Number(text) - 1] ?? text)
    const mask = BigInt(text)
    return mask >> BigInt(labels.length)
      ? text
      : labels.filter((_, bit) => (mask >> BigInt(bit)) & 1n).join()
  }
}

/** The MySQL type and the JDBC type code that Canal would give a column. */
export function toMysqlType(type: SqlType): readonly [string, number] {
  switch (type.kind) {
    case 'BOOLEAN':
      return ['tinyint(1)', -6]
    case 'DECIMAL':
      return [`decimal(${type.precision},${type.scale})`, 3]
    case 'TIME':
      return [`time(${type.precision})`, 92]
    case 'TIMESTAMP':
      return [`datetime(${type.precision})`, 93]
    case 'TIMESTAMP_LTZ':
      return [`timestamp(${type.precision})`, 93]
    case 'CHAR':
    case 'VARCHAR':
      return type.length > 16_383 ? ['text', 2005] : [`varchar(${type.length})`, 12]
    case 'BINARY':
    case 'VARBINARY':
      return ['blob', 2004]
    default: {
      const code = JDBC_CODES[type.kind]
      return code === undefined ? ['json', 12] : [type.kind.toLowerCase(), code]
    }
  }
}

const JDBC_CODES: Readonly<Record<string, number>> = {
  TINYINT: -6,
  SMALLINT: 5,
  INT: 4,
  BIGINT: -5,
  FLOAT: 7,
  DOUBLE: 8,
  DATE: 91,
}
