import type { Column, Format, SqlType, Value } from '@rowtail/core'
import { formatShape, STRING, VARIANT } from '@rowtail/core/internal'
import { typeOfValues } from '@rowtail/reader/internal'
import { commonType } from '@rowtail/sql/internal'
import type { DecodedRecord } from '@rowtail/table'

/** A column whose type has more fields than this, at all depths, is a VARIANT. */
const MAX_NESTED_FIELDS = 10_000

const fieldCounts = new WeakMap<readonly Column[], number>()

/** How many fields a type has when it is spelled out. A type that is used twice is counted twice, but visited once. */
function countFields(type: SqlType): number {
  if (type.kind === 'ARRAY') return countFields(type.element)
  if (type.kind === 'MAP') return countFields(type.value)
  if (type.kind !== 'ROW') return 0
  const { fields } = type
  if (!fieldCounts.has(fields))
    fieldCounts.set(
      fields,
      fields.reduce((sum, field) => sum + 1 + countFields(field.type), 0),
    )
  return fieldCounts.get(fields)!
}

/** The distinct types that the messages describe for each name. */
function describedTypes(sample: readonly DecodedRecord[]): Map<string, Map<string, SqlType>> {
  const described = new Map<string, Map<string, SqlType>>()
  for (const columns of new Set(sample.map((decoded) => decoded.columns))) {
    for (const { name, type: given } of columns ?? []) {
      const type = countFields(given) > MAX_NESTED_FIELDS ? VARIANT : given
      if (!described.has(name)) described.set(name, new Map())
      described.get(name)!.set(formatShape(type), type)
    }
  }
  return described
}

/** `ordered` names come first, since an object lists a name such as `2024` before all others. */
function valuesByName(
  sample: readonly DecodedRecord[],
  ordered: Iterable<string>,
): Map<string, Value[]> {
  const values = new Map<string, Value[]>(Array.from(ordered, (name) => [name, []]))
  for (const { row } of sample.flatMap(({ changes }) => changes)) {
    for (const [name, value] of Object.entries(row)) {
      if (!values.has(name)) values.set(name, [])
      values.get(name)!.push(value ?? null)
    }
  }
  return values
}

/** Columns for a sample that was decoded without any. A type that its messages describe comes first. */
export function inferColumns(
  sample: readonly DecodedRecord[],
  { syntax, typing }: Format,
): Column[] {
  const described = describedTypes(sample)
  // CSV's columns go by position.
  return [...valuesByName(sample, syntax === 'csv' ? described.keys() : [])].map(
    ([name, values]) => {
      // A CSV file's header names its columns, and says nothing of their types.
      const [only, ...others] = syntax === 'csv' ? [] : (described.get(name)?.values() ?? [])
      // A column that was widened midway has the type that holds both.
      const common =
        only && others.reduce<SqlType | undefined>((a, b) => a && commonType(a, b), only)
      if (common && typing === 'strict-schema') return { name, type: common }
      const isUsable = common && (common.kind !== 'VARIANT' || typing === 'schema')
      return { name, type: forFlink(isUsable ? common : typeOfValues(values, typing === 'text')) }
    },
  )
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
