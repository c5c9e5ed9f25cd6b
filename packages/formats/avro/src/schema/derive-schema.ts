import { type Column, RowtailError, type SqlType, type Value } from '@rowtail/core'
import { entryTypes, fieldPath, isText, unsupportedType } from '@rowtail/core/internal'

/** How timestamps map to Avro. */
export interface Mapping {
  readonly format: string
  /** Flink's older mapping, which writes a TIMESTAMP as an instant. */
  readonly legacy: boolean
}

const PRIMITIVES: Readonly<Record<string, string>> = {
  NULL: 'null',
  BOOLEAN: 'boolean',
  TINYINT: 'int',
  SMALLINT: 'int',
  INT: 'int',
  BIGINT: 'long',
  FLOAT: 'float',
  DOUBLE: 'double',
  CHAR: 'string',
  VARCHAR: 'string',
  BINARY: 'bytes',
  VARBINARY: 'bytes',
}

/**
 * The schema that Flink derives from columns, as JSON. Where Flink refuses a time or timestamp for
 * its precision, the schema has the unit that holds it.
 */
export function deriveSchema(
  columns: readonly Column[],
  mapping: Mapping,
  nullable = false,
): Value {
  const record = {
    type: 'record',
    name: 'record',
    namespace: 'org.apache.flink.avro.generated',
    fields: fieldsOf(columns, 'record', ''),
  }
  return nullable ? ['null', record] : record

  function fieldsOf(fields: readonly Column[], parent: string, path: string): Value[] {
    return fields.map(({ name, type }) => ({
      name,
      type: schemaOf(type, `${parent}_${name}`, fieldPath(path, name)),
      ...(type.nullable && { default: null }),
    }))
  }

  function schemaOf(type: SqlType, name: string, path: string): Value {
    const shape = shapeOf(type, name, path)
    return type.nullable && type.kind !== 'NULL' ? ['null', shape] : shape
  }

  function shapeOf(type: SqlType, name: string, path: string): Value {
    const unit =
      'precision' in type
        ? type.precision <= 3
          ? 'millis'
          : type.precision <= 6
            ? 'micros'
            : 'nanos'
        : ''
    switch (type.kind) {
      case 'DECIMAL':
        return {
          type: 'bytes',
          logicalType: 'decimal',
          precision: type.precision,
          scale: type.scale,
        }
      case 'DATE':
        return { type: 'int', logicalType: 'date' }
      case 'TIME':
        return { type: unit === 'millis' ? 'int' : 'long', logicalType: `time-${unit}` }
      case 'TIMESTAMP':
        return { type: 'long', logicalType: `${mapping.legacy ? '' : 'local-'}timestamp-${unit}` }
      case 'TIMESTAMP_LTZ':
        return { type: 'long', logicalType: `timestamp-${unit}` }
      case 'ARRAY':
        return { type: 'array', items: schemaOf(type.element, name, `${path}[]`) }
      case 'MAP':
      case 'MULTISET': {
        const [key, value] = entryTypes(type)
        if (!isText(key))
          throw unsupportedType(mapping.format, type, path, 'Its keys must be STRING.')
        return { type: 'map', values: schemaOf(value, name, `${path}[]`) }
      }
      case 'ROW':
        return { type: 'record', name, fields: fieldsOf(type.fields, name, path) }
      default: {
        const primitive = PRIMITIVES[type.kind]
        if (primitive === undefined) throw unsupportedType(mapping.format, type, path)
        return primitive
      }
    }
  }
}

export function noSchema(format: string, doing: string): RowtailError {
  return new RowtailError('INVALID_OPTION', `${doing} ${format} needs columns or a schema`, {
    option: `${format}.schema`,
    hint: `Declare the columns, set '${format}.schema', or name an .avsc file, as with --avsc FILE.`,
  })
}
