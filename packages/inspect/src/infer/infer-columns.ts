import type { Column, Format, SqlType, Value } from '@rowtail/core'
import { formatShape, getField, STRING } from '@rowtail/core/internal'
import { typeOfValues } from '@rowtail/reader/internal'
import { commonType } from '@rowtail/sql/internal'
import type { DecodedRecord } from '@rowtail/table'

/** Columns for a sample that was decoded without any. A type that its messages describe comes first. */
export function inferColumns(
  sample: readonly DecodedRecord[],
  { syntax, typing }: Format,
): Column[] {
  const rows = sample.flatMap(({ changes }) => changes.map(({ row }) => row))
  const described = new Map<string, Map<string, SqlType>>()
  for (const columns of new Set(sample.map((decoded) => decoded.columns))) {
    for (const { name, type } of columns ?? []) {
      described.set(
        name,
        (described.get(name) ?? new Map<string, SqlType>()).set(formatShape(type), type),
      )
    }
  }
  const names = new Set(rows.flatMap((row) => Object.keys(row)))
  return [...names].map((name) => {
    // A CSV file's header names its columns, and says nothing of their types.
    const [only, ...others] = syntax === 'csv' ? [] : (described.get(name)?.values() ?? [])
    const values = rows.map((row) => (getField(row, name) ?? null) as Value)
    // A column that was widened midway has the type that holds both.
    const common = only && others.reduce<SqlType | undefined>((a, b) => a && commonType(a, b), only)
    if (common && typing === 'strict-schema') return { name, type: common }
    return {
      name,
      type: forFlink(
        common && (common.kind !== 'VARIANT' || typing === 'schema')
          ? common
          : typeOfValues(values, typing === 'text'),
      ),
    }
  })
}

/** The nearest type that Flink's DDL accepts. Every column may be NULL, since a sample cannot tell. */
function forFlink(type: SqlType): SqlType {
  const nullable = true

  switch (type.kind) {
    case 'VARIANT':
    case 'NULL':
      return STRING
    case 'DECIMAL':
      return type.scale > 38
        ? STRING
        : { ...type, precision: Math.min(38, type.precision), nullable }
    case 'ARRAY':
      return { ...type, element: forFlink(type.element), nullable }
    case 'MAP':
      return { ...type, key: STRING, value: forFlink(type.value), nullable }
    case 'ROW':
      return {
        ...type,
        fields: type.fields.map(({ name, type }) => ({ name, type: forFlink(type) })),
        nullable,
      }
    default:
      return { ...type, nullable }
  }
}
