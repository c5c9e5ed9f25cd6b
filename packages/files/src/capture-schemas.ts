// The schemas that a capture holds, each in a line of its own before the first record that needs it.
//
// An id alone may not settle a schema: it is another in each context of a registry, and for each of Apicurio's
// forms of id. So a line has `idForm` unless the form is Confluent's, and `subject` if an earlier line gave its id
// another schema. The first releases wrote no `idForm`, so a line without one serves every form that has no line.
import type { RegisteredSchema, Row, Value } from '@rowtail/core'
import { type IdForm, isRow, type SchemaId, type SchemaLookup } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { detailsOf, type Framing, withDetails } from '@rowtail/registry/internal'

function schemaToRow(registered: RegisteredSchema): Row {
  const { type, schema, references } = registered
  const { referenceNames, doubt } = detailsOf(registered)
  return {
    type,
    schema,
    references: [...references],
    ...(referenceNames?.length && { referenceNames: [...referenceNames] }),
    ...(doubt && { takenFor: doubt.takenFor }),
    ...(doubt?.rival && { rival: schemaToRow(doubt.rival) }),
  }
}

const isTexts = (value: Value | undefined): value is string[] =>
  Array.isArray(value) && value.every((item) => typeof item === 'string')

/** `undefined` where the line is damaged. */
function rowToSchema(row: Value | undefined): RegisteredSchema | undefined {
  if (!isRow(row)) return undefined
  const { type = 'AVRO', schema, references = [], referenceNames = [], takenFor, rival } = row
  if (typeof type !== 'string' || typeof schema !== 'string') return undefined
  if (!isTexts(references) || !isTexts(referenceNames)) return undefined
  const isInDoubt = takenFor === 'globalId' || takenFor === 'contentId'
  return withDetails(
    { type, schema, references },
    { referenceNames, doubt: isInDoubt ? { takenFor, rival: rowToSchema(rival) } : undefined },
  )
}

/** Makes the lines for the schemas that a capture's records need. */
export class SchemaLines {
  private readonly source: SchemaLookup | undefined
  private readonly asked = new Set<string>()
  /** The first schema stored under each id and form. */
  private readonly stored = new Map<string, string>()

  constructor(source: SchemaLookup | undefined) {
    this.source = source
  }

  isNew({ id, form }: Framing, subject: string): boolean {
    return !this.asked.has(`${id} ${form} ${subject}`)
  }

  /** Asks for a schema, and gives the line to write, if one is needed. */
  async lineFor({ id, form }: Framing, subject: string): Promise<{ isFound: boolean; line?: Row }> {
    const found = await this.source?.(id, subject, form)
    this.asked.add(`${id} ${form} ${subject}`)
    const head = { rowtail: 'schema', id, ...(form !== 'short' && { idForm: form }) }
    if (!found) {
      // This keeps the schema that has the same number in another form from being taken for it.
      const needsLine = this.source !== undefined && form !== 'short'
      return { isFound: false, ...(needsLine && { line: { ...head, subject, missing: true } }) }
    }
    const row = schemaToRow(found)
    const text = stringify(row)
    const first = this.stored.get(`${id} ${form}`)
    if (first === text) return { isFound: true }
    if (first === undefined) this.stored.set(`${id} ${form}`, text)
    return { isFound: true, line: { ...head, ...(first && { subject }), ...row } }
  }
}

/** The schemas that have been met so far in a capture that is being read. */
export class CaptureSchemas {
  /** A schema that the registry lacked is `null`. */
  private readonly byKey = new Map<string, RegisteredSchema | null>()

  /** Takes in a line, and gives whether it was a schema's. */
  addLine(line: Value | undefined): boolean {
    if (!isRow(line) || line.rowtail !== 'schema') return false
    const schema = line.missing === true ? null : rowToSchema(line)
    if (schema === undefined) return false
    const { id, idForm = 'short', subject = '' } = line
    this.byKey.set(keyOf(id as SchemaId, idForm as IdForm, subject as string), schema)
    const anyForm = keyOf(id as SchemaId, undefined, '')
    if (schema && !this.byKey.has(anyForm)) this.byKey.set(anyForm, schema)
    return true
  }

  find(
    id: SchemaId,
    subject: string | undefined,
    form: IdForm | undefined,
  ): RegisteredSchema | undefined {
    for (const tried of form ? [form, 'short' as const] : ['short' as const, undefined]) {
      for (const key of [keyOf(id, tried, subject ?? ''), keyOf(id, tried, '')])
        if (this.byKey.has(key)) return this.byKey.get(key) ?? undefined
    }
    return undefined
  }
}

function keyOf(id: SchemaId, form: IdForm | undefined, subject: string): string {
  return stringify([id, form ?? null, subject])
}
