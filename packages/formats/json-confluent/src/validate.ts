// Checks a user's row against a JSON Schema before it is written, since the topic's consumers may do so after.
import { type OutputUnit, type Schema, type SchemaDraft, Validator } from '@cfworker/json-schema'
import { readUtf8, type RegisteredSchema, RowtailError } from '@rowtail/core'
import { lazy } from '@rowtail/core/internal'
import { detailsOf } from '@rowtail/registry/internal'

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
export function compileValidation(
  registered: RegisteredSchema,
  onNotice: ((message: string) => void) | undefined,
): (message: Uint8Array) => void {
  const validator = lazy(() => validatorFor(registered))
  let hasToldOfGap = false

  /** The validator throws for a reference that leads nowhere, and for a pattern that only Java takes. */
  function errorsOf(value: unknown): OutputUnit[] {
    try {
      return validator().validate(value).errors
    } catch (error) {
      const [reason] = (error as Error).message.split('\n')
      if (!hasToldOfGap)
        onNotice?.(`some rows are written without being checked against the JSON Schema: ${reason}`)
      hasToldOfGap = true
      return []
    }
  }

  return (message) => {
    const errors = errorsOf(JSON.parse(readUtf8(message)))
    // The errors lead from the whole row down to the value that is at fault.
    const deepest = errors.findLast(({ keyword }) => keyword !== 'false')
    if (errors.length === 0) return
    const { error, instanceLocation } = deepest ?? errors[0]!
    const column = decodeURI(instanceLocation).split('/').slice(1).join('.') || undefined
    throw new RowtailError('INVALID_VALUE', `the JSON Schema refuses it: ${error}`, { column })
  }
}
