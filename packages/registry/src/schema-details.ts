import type { RegisteredSchema } from '@rowtail/core'

/** Apicurio's two ways to number a schema: each version has a global id, and each distinct text a content id. */
export type IdKind = 'globalId' | 'contentId'

/** Says that an id could be of either kind. */
export interface IdDoubt {
  /** The kind by which the schema was found. */
  readonly takenFor: IdKind
  /** The schema that has the same number as an id of the other kind. Without it, that could not be asked. */
  readonly rival?: RegisteredSchema | undefined
}

/** What is known of a schema, beyond what the public type holds. */
export interface SchemaDetails {
  /** The name under which each of its `references` is referred to. */
  readonly referenceNames?: readonly string[] | undefined
  readonly doubt?: IdDoubt | undefined
  /** Asks the registry where the schema is registered. Each answer is a subject and a version, in words. */
  readonly findSubjects?: (() => Promise<string[]>) | undefined
}

const DETAILS = Symbol.for('rowtail.schema-details')

/** A copy of a schema with more details. They are not enumerable, so a program that compares schemas sees none. */
export function withDetails(schema: RegisteredSchema, details: SchemaDetails): RegisteredSchema {
  return Object.defineProperty({ ...schema }, DETAILS, {
    value: { ...detailsOf(schema), ...details },
  })
}

export function detailsOf(schema: RegisteredSchema): SchemaDetails {
  return (schema as { [DETAILS]?: SchemaDetails })[DETAILS] ?? {}
}

/** A schema that another refers to, with those that it refers to in turn. */
export interface Referenced<Reference> {
  readonly schema: string
  readonly references: readonly Reference[]
}

/** How one API follows a reference. */
export interface ReferenceFollower<Reference> {
  /** Names the version that a reference points to. Each is fetched once. */
  describe(reference: Reference): string
  fetch(reference: Reference): Promise<Referenced<Reference>>
}

/** Fetches all that a schema refers to, directly or not, and puts each before those that use it. */
export async function withReferences<Reference extends { readonly name?: string | undefined }>(
  type: string,
  root: Referenced<Reference>,
  follower: ReferenceFollower<Reference>,
): Promise<RegisteredSchema> {
  const fetched = new Map<string, string>()
  const named = new Map<string, { name: string; text: string }>()
  async function collect({ references }: Referenced<Reference>): Promise<void> {
    for (const reference of references) {
      const version = follower.describe(reference)
      if (!fetched.has(version)) {
        const referenced = await follower.fetch(reference)
        fetched.set(version, referenced.schema)
        await collect(referenced)
      }
      const text = fetched.get(version)!
      const name = reference.name ?? ''
      // Only JSON Schema goes by these names. Avro and Protobuf would refuse a text that came twice.
      const key = type === 'JSON' ? `${name}\n${text}` : text
      if (!named.has(key)) named.set(key, { name, text })
    }
  }
  await collect(root)
  const all = [...named.values()]
  return withDetails(
    { type, schema: root.schema, references: all.map(({ text }) => text) },
    { referenceNames: all.map(({ name }) => name) },
  )
}
