/** What a registry knows of a schema besides its text. */
export interface SchemaDetails {
  /** Default: the next free one. */
  readonly id?: number | undefined
  /** What a header names it by, where the producer writes Confluent's GUIDs. */
  readonly guid?: string | undefined
  /** Default: `AVRO`. */
  readonly schemaType?: 'AVRO' | 'PROTOBUF' | 'JSON' | undefined
  readonly references?:
    | readonly { readonly name: string; readonly subject: string; readonly version: number }[]
    | undefined
}

export interface StoredSchema extends SchemaDetails {
  readonly id: number
  readonly schema: string
}

export interface SubjectVersion extends StoredSchema {
  readonly subject: string
  readonly version: number
}

/** As in Confluent's registry, equal schemas share an id, whatever their subjects. */
export class SchemaStore {
  readonly schemas: Map<number, StoredSchema> = new Map()
  readonly subjects: Map<string, SubjectVersion[]> = new Map()
  /** The compatibility levels that were set, by subject. The registry's own is under `undefined`. */
  readonly levels: Map<string | undefined, string> = new Map()

  find(schema: string, details: SchemaDetails): StoredSchema | undefined {
    const wanted = identity({ ...details, schema })
    return [...this.schemas.values()].find(
      (stored) => identity(stored) === wanted && (details.id ?? stored.id) === stored.id,
    )
  }

  register(subject: string, schema: string, details: SchemaDetails = {}): SubjectVersion {
    const { id = Math.max(0, ...this.schemas.keys()) + 1, schemaType, references } = details
    const stored = this.find(schema, details) ?? {
      id,
      schema,
      ...(details.guid && { guid: details.guid }),
      ...(schemaType && schemaType !== 'AVRO' && { schemaType }),
      ...(references?.length && { references }),
    }
    this.schemas.set(stored.id, stored)
    const versions = this.subjects.get(subject) ?? []
    this.subjects.set(subject, versions)
    if (!versions.some((version) => version.id === stored.id))
      versions.push({ ...stored, subject, version: versions.length + 1 })
    return versions.find((version) => version.id === stored.id)!
  }
}

/** White space does not make a JSON schema another one. */
function identity({
  schema,
  schemaType = 'AVRO',
  references = [],
}: SchemaDetails & { schema: string }): string {
  return JSON.stringify([schemaType, references, schema.replace(/("(?:[^"\\]|\\.)*")|\s+/g, '$1')])
}
