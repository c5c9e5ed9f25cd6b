// A JSON Schema with the schemas that it refers to, and how a `$ref` leads from one place to another.
import { encodeUtf8, type RegisteredSchema, type Value } from '@rowtail/core'
import { getField, isRow } from '@rowtail/core/internal'
import { tryJson } from '@rowtail/json/internal'
import { detailsOf } from '@rowtail/registry/internal'

/** A part of a schema, with the whole document that it stands in. A `$ref` that starts with `#` is about that. */
export interface SchemaPart {
  readonly schema: Value | undefined
  readonly document: Value | undefined
}

export class SchemaDocuments {
  readonly root: SchemaPart
  /** The referenced schemas, by the names that the registry has for them, and by their own `$id`. */
  private readonly others = new Map<string, Value | undefined>()

  constructor(registered: RegisteredSchema) {
    const document = tryJson(encodeUtf8(registered.schema))
    this.root = { schema: document, document }
    const names = detailsOf(registered).referenceNames ?? []
    for (const [index, text] of registered.references.entries()) {
      const other = tryJson(encodeUtf8(text))
      if (isRow(other) && typeof other.$id === 'string') this.others.set(other.$id, other)
      if (names[index]) this.others.set(names[index], other)
    }
  }

  /** The schema's title, which Confluent takes for the record type's name. */
  get title(): string | undefined {
    const { schema } = this.root
    return isRow(schema) && typeof schema.title === 'string' ? schema.title : undefined
  }

  /** Where a `$ref` leads. The schema is `undefined` if it leads nowhere. */
  follow(reference: string, from: SchemaPart): SchemaPart {
    const [name = '', pointer = ''] = reference.split('#')
    const document =
      name === ''
        ? from.document
        : (this.others.get(reference) ??
          this.others.get(name) ??
          this.others.get(name.replace(/^\.\//, '')))
    // A fragment that is no JSON Pointer names an anchor, which is not looked for.
    let schema = pointer === '' || pointer.startsWith('/') ? document : undefined
    for (const step of pointer.split('/').slice(1)) {
      const key = decodePointerStep(step)
      if (Array.isArray(schema)) schema = schema[Number(key)]
      else schema = isRow(schema) ? (getField(schema, key) as Value | undefined) : undefined
    }
    return { schema, document }
  }
}

function decodePointerStep(step: string): string {
  let text = step
  try {
    text = decodeURIComponent(step)
  } catch {
    // A stray percent sign stands for itself.
  }
  return text.replaceAll('~1', '/').replaceAll('~0', '~')
}
