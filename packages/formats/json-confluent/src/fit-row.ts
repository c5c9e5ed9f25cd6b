// Two things that a validator does not do for a user's row.
//
// JSON Schema lets an object have any further field unless it says otherwise, so a misspelt name would pass.
// Here an object that lists its properties has only those, unless its schema expressly allows more.
// And a row has NULL for a field that its message lacks, so a NULL that the schema refuses is left out.
import { type Row, RowtailError, type Value } from '@rowtail/core'
import { didYouMean, fieldPath, getField, isRow } from '@rowtail/core/internal'
import type { SchemaDocuments, SchemaPart } from './schema-documents.js'

/** Every schema that may describe a value: those given, and all that they refer to or combine. */
function alternativesOf(
  documents: SchemaDocuments,
  parts: readonly SchemaPart[],
): (SchemaPart & { schema: Row })[] {
  const found = new Map<Row, SchemaPart>()
  const queue = [...parts]
  for (const part of queue) {
    const { schema, document } = part
    if (!isRow(schema) || found.has(schema)) continue
    found.set(schema, part)
    if (typeof schema.$ref === 'string') queue.push(documents.follow(schema.$ref, part))
    const dependent = [schema.dependentSchemas, schema.dependencies]
      .filter(isRow)
      .flatMap((map) => Object.values(map))
    const combined = [
      schema.allOf,
      schema.anyOf,
      schema.oneOf,
      schema.then,
      schema.else,
      dependent,
    ].flat()
    queue.push(...combined.map((inner) => ({ schema: inner, document })))
  }
  return Array.from(found, ([schema, { document }]) => ({ schema, document }))
}

/** A tuple lists its first items' schemas: under `items` in the older drafts, and under `prefixItems` in the newer. */
function itemSchema(
  { prefixItems, items, additionalItems }: Row,
  index: number,
): Value | undefined {
  if (Array.isArray(items)) return items[index] ?? additionalItems
  return (Array.isArray(prefixItems) ? prefixItems[index] : undefined) ?? items
}

function patternSchema(patterns: Value | undefined, name: string): Value | undefined {
  if (!isRow(patterns)) return undefined
  try {
    return Object.entries(patterns).find(([pattern]) => new RegExp(pattern).test(name))?.[1]
  } catch {
    // The validator tells of a pattern that does not compile.
    return undefined
  }
}

/** Whether schemas say which values they take, and NULL is none of them. */
function refusesNull(documents: SchemaDocuments, parts: readonly SchemaPart[]): boolean {
  const verdicts = alternativesOf(documents, parts).flatMap(({ schema }) => {
    if (Array.isArray(schema.enum)) return schema.enum.includes(null)
    if ('const' in schema) return schema.const === null
    if (schema.type !== undefined) return [schema.type].flat().includes('null')
    // A schema with no type takes anything, unless it only leads to others.
    return (schema.$ref ?? schema.allOf ?? schema.anyOf ?? schema.oneOf) === undefined ? true : []
  })
  return verdicts.length > 0 && !verdicts.includes(true)
}

/**
 * The message for a row: the row without the NULLs that its schema refuses. It throws for a field that the schema
 * lacks. Where the schema takes no object, the message is the row's one column, `value`.
 */
export function fitRow(documents: SchemaDocuments, row: Row): Value {
  const { root } = documents
  const types = alternativesOf(documents, [root]).flatMap(({ schema }) => schema.type ?? [])
  const isBare =
    types.length > 0 && !types.includes('object') && Object.keys(row).join() === 'value'
  return fitValue(documents, [root], isBare ? row.value! : row, '')
}

function fitValue(
  documents: SchemaDocuments,
  parts: readonly SchemaPart[],
  value: Value,
  path: string,
): Value {
  if (!isRow(value) && !Array.isArray(value)) return value
  const alternatives = alternativesOf(documents, parts)
  const inside = (pick: (schema: Row) => unknown): SchemaPart[] =>
    alternatives.flatMap(({ schema, document }) => {
      const inner = pick(schema) as Value | undefined
      return inner === undefined || inner === false ? [] : { schema: inner, document }
    })
  if (Array.isArray(value)) {
    return value.map((item, index) =>
      fitValue(
        documents,
        inside((schema) => itemSchema(schema, index)),
        item,
        `${path}[]`,
      ),
    )
  }
  const names = inside(({ properties }) => properties).flatMap(({ schema }) =>
    Object.keys(schema ?? {}),
  )
  const further = inside((schema) => schema.additionalProperties ?? schema.unevaluatedProperties)
  const hasPatterns = inside(({ patternProperties }) => patternProperties).length > 0
  const isClosed = names.length > 0 && further.length === 0 && !hasPatterns
  const required = inside((schema) => schema.required).flatMap(({ schema }) => schema)
  const fitted: [string, Value][] = []
  for (const [name, item] of Object.entries(value)) {
    const own = inside(({ properties }) =>
      isRow(properties) ? getField(properties, name) : undefined,
    )
    if (own.length === 0 && isClosed && !required.includes(name))
      throw new RowtailError('INVALID_VALUE', 'the schema has no such field', {
        column: fieldPath(path, name),
        hint: didYouMean(name, names) ?? `It has: ${names.slice(0, 30).join(', ')}.`,
      })
    if (item === null && refusesNull(documents, own)) continue
    const matching = inside(({ patternProperties }) => patternSchema(patternProperties, name))
    const inner = own.length + matching.length > 0 ? [...own, ...matching] : further
    fitted.push([name, fitValue(documents, inner, item, fieldPath(path, name))])
  }
  return Object.fromEntries(fitted)
}
