// Checks a user's row against a JSON Schema before it is written, since the topic's consumers may do so after.
import { type Schema, type SchemaDraft, Validator } from '@cfworker/json-schema'
import { readUtf8, type RegisteredSchema, type Row, RowtailError, type Value } from '@rowtail/core'
import { didYouMean, fieldPath, getField, isRow } from '@rowtail/core/internal'
import { detailsOf } from '@rowtail/registry/internal'
import type { SchemaDocuments, SchemaPart } from './schema-documents.js'

/** What the validator resolves names against, where a schema has no `$id`. It is never fetched. */
const BASE = 'https://schema.invalid/'

/** Confluent's registry takes a schema that names no draft for draft 7. */
function draftOf({ $schema = '' }: Schema): SchemaDraft {
  if ($schema.includes('2020-12')) return '2020-12'
  if ($schema.includes('2019-09')) return '2019-09'
  return $schema.includes('draft-04') ? '4' : '7'
}

function validatorFor(registered: RegisteredSchema): Validator {
  const root = JSON.parse(registered.schema) as Schema | boolean
  if (typeof root === 'boolean') return new Validator(root)
  const base = new URL(String(root.$id ?? root.id ?? 'root'), BASE)
  const validator = new Validator({ ...root, $id: base.href }, draftOf(root))
  const names = detailsOf(registered).referenceNames ?? []
  for (const [index, text] of registered.references.entries()) {
    const other = JSON.parse(text) as Schema
    const name = names[index] ? new URL(names[index].split('#')[0]!, base).href : undefined
    validator.addSchema(other, name)
  }
  return validator
}

/** Gives a check of a message's bytes, which throws at the first fault. */
export function compileRowCheck(
  registered: RegisteredSchema,
  documents: SchemaDocuments,
): (message: Uint8Array) => void {
  const validator = asSchemaErrors(() => validatorFor(registered))
  return (message) => {
    const value = JSON.parse(readUtf8(message)) as Value
    refuseUndeclared(documents, [documents.root], value, '')
    const { errors } = asSchemaErrors(() => validator.validate(value))
    // The errors lead from the whole row down to the value that is at fault.
    const deepest = errors.findLast(({ keyword }) => keyword !== 'false')
    if (errors.length === 0) return
    const { error, instanceLocation } = deepest ?? errors[0]!
    const column = decodeURI(instanceLocation).split('/').slice(1).join('.') || undefined
    throw new RowtailError('INVALID_VALUE', `the JSON Schema refuses it: ${error}`, { column })
  }
}

/** The validator throws plain errors for a reference that leads nowhere, or a pattern that does not compile. */
function asSchemaErrors<T>(run: () => T): T {
  try {
    return run()
  } catch (cause) {
    const [reason] = (cause as Error).message.split('\n')
    throw new RowtailError(
      'INVALID_SCHEMA',
      `rows cannot be checked against the JSON Schema: ${reason}`,
      { cause },
    )
  }
}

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

/**
 * JSON Schema lets an object have any further field unless it says otherwise, so a misspelt name would pass.
 * Here an object that lists its properties has only those, unless its schema expressly allows more.
 */
function refuseUndeclared(
  documents: SchemaDocuments,
  parts: readonly SchemaPart[],
  value: Value,
  path: string,
): void {
  if (typeof value !== 'object' || value === null) return
  const alternatives = alternativesOf(documents, parts)
  const inside = (pick: (schema: Row) => unknown): SchemaPart[] =>
    alternatives.flatMap(({ schema, document }) => {
      const inner = pick(schema) as Value | undefined
      return inner === undefined || inner === false ? [] : { schema: inner, document }
    })
  if (Array.isArray(value)) {
    const items = inside((schema) => (schema.prefixItems ? undefined : schema.items))
    for (const item of value) refuseUndeclared(documents, items, item, `${path}[]`)
    return
  }
  const names = inside(({ properties }) => properties).flatMap(({ schema }) =>
    Object.keys(schema ?? {}),
  )
  const further = inside((schema) => schema.additionalProperties ?? schema.unevaluatedProperties)
  const hasPatterns = inside(({ patternProperties }) => patternProperties).length > 0
  for (const [name, item] of Object.entries(value as Row)) {
    const own = inside(({ properties }) =>
      isRow(properties) ? getField(properties, name) : undefined,
    )
    if (own.length === 0 && names.length > 0 && further.length === 0 && !hasPatterns)
      throw new RowtailError('INVALID_VALUE', 'the schema has no such field', {
        column: fieldPath(path, name),
        hint: didYouMean(name, names) ?? `It has: ${names.slice(0, 30).join(', ')}.`,
      })
    if (own.length > 0 || !hasPatterns)
      refuseUndeclared(documents, own.length > 0 ? own : further, item, fieldPath(path, name))
  }
}
