// Confluent's REST API, which Apicurio, Karapace and Redpanda have too.
import { isRow, type RegisteredSchema, type Row, RowtailError } from '@rowtail/core'
import type { SchemaId } from '@rowtail/core/internal'
import { pathSegment, type RegistryHttp } from './http.js'
import { type Referenced, withDetails, withReferences } from './schema-details.js'

/** A schema with those that it refers to, each under the name that it gives them. */
export interface SchemaTree {
  readonly schema: string
  readonly imports?: ReadonlyMap<string, SchemaTree>
}

/** One version of a subject. */
export interface SubjectVersion {
  readonly id: number
  readonly version: number
  readonly schema: RegisteredSchema
}

interface Reference {
  readonly name: string
  readonly subject: string
  readonly version: number
}

/** A schema as the API gives it. The id and the version are there only where a subject was asked. */
interface Stored {
  readonly schema: string
  readonly schemaType?: string
  readonly references?: readonly Reference[] | null
  readonly subject?: string
  readonly id?: number
  readonly version?: number
}

/** The `:.name:` that a subject starts with if it is not in the default context. */
function contextOf(subject: string | undefined): string {
  return /^:\.[^:]*:/.exec(subject ?? '')?.[0] ?? ''
}

/** A reference that names no context is in the context of the schema that has it. */
function referencesOf({ schema, references }: Stored, context: string): Referenced<Reference> {
  return {
    schema,
    references: (references ?? []).map((reference) =>
      contextOf(reference.subject)
        ? reference
        : { ...reference, subject: context + reference.subject },
    ),
  }
}

const describeReference = ({ subject, version }: Reference): string =>
  `version ${version} of ${subject}`

export class ConfluentApi {
  private readonly http: RegistryHttp
  private readonly prefix: string

  /** Errors name the options with `prefix` in front. */
  constructor(http: RegistryHttp, prefix: string) {
    this.http = http
    this.prefix = prefix
  }

  /** The schema with an id, in the context that a subject belongs to. */
  async byId(id: SchemaId, subject: string): Promise<RegisteredSchema | undefined> {
    const doing = `fetch schema ${id}`
    const path = `/schemas/${typeof id === 'number' ? 'ids' : 'guids'}/${id}`
    // Under another naming strategy, the topic's subject is not the schema's.
    const queries =
      subject && typeof id === 'number' ? [`?subject=${pathSegment(subject)}`, ''] : ['']
    for (const query of queries) {
      const stored = await this.http.object<Stored>(doing, path + query)
      if (!stored) continue
      const context = contextOf(stored.subject ?? (query ? subject : undefined))
      const schema = await this.complete(stored, context, `schema ${id}`)
      const versionsPath = `${path}/versions${context ? query : ''}`
      return withDetails(schema, { findSubjects: () => this.subjectsAt(versionsPath, id) })
    }
    return undefined
  }

  async version(subject: string, version: number | 'latest'): Promise<SubjectVersion | undefined> {
    const name = `${version === 'latest' ? 'the latest version' : `version ${version}`} of ${subject}`
    const path = `/subjects/${pathSegment(subject)}/versions/${version}`
    const stored = await this.http.object<Stored>(`fetch ${name}`, path)
    if (!stored) return undefined
    if (typeof stored.id !== 'number') throw this.unexpected(`the answer for ${name} holds no id`)
    const schema = await this.complete(stored, contextOf(subject), name)
    return { id: stored.id, version: Number(stored.version), schema }
  }

  /** The id that a schema has under a subject, if it and all its imports are registered. It changes nothing. */
  async find(subject: string, tree: SchemaTree, type: string): Promise<number | undefined> {
    return (await this.findVersion(subject, tree, type))?.id
  }

  /** As Confluent's serializer does, it registers each import first, with its name as its subject. */
  async register(subject: string, tree: SchemaTree, type: string): Promise<number> {
    const doing = `register the schema under ${subject}`
    for (const [name, imported] of tree.imports ?? []) await this.register(name, imported, type)
    const body = await this.bodyOf(tree, type)
    if (!body)
      throw this.unexpected(`could not ${doing}: an import was registered, and is not there`)
    const answer = await this.http.object<Row>(
      doing,
      `/subjects/${pathSegment(subject)}/versions`,
      body,
    )
    if (typeof answer?.id !== 'number')
      throw this.unexpected(`could not ${doing}: the answer holds no id`)
    return answer.id
  }

  private async findVersion(
    subject: string,
    tree: SchemaTree,
    type: string,
  ): Promise<Stored | undefined> {
    const body = await this.bodyOf(tree, type)
    const doing = `look for the schema under ${subject}`
    return body && this.http.object<Stored>(doing, `/subjects/${pathSegment(subject)}`, body)
  }

  /** A schema as a request holds it. It is `undefined` if one of its imports is not registered. */
  private async bodyOf({ schema, imports }: SchemaTree, type: string): Promise<object | undefined> {
    const references: Reference[] = []
    for (const [name, tree] of imports ?? []) {
      const version = (await this.findVersion(name, tree, type))?.version
      if (version === undefined) return undefined
      references.push({ name, subject: name, version })
    }
    return {
      schema,
      ...(type !== 'AVRO' && { schemaType: type }),
      ...(references.length > 0 && { references }),
    }
  }

  private complete(stored: Stored, context: string, name: string): Promise<RegisteredSchema> {
    if (typeof stored.schema !== 'string')
      throw this.unexpected(`the answer for ${name} holds no schema`)
    return withReferences(stored.schemaType ?? 'AVRO', referencesOf(stored, context), {
      describe: describeReference,
      fetch: (reference) => this.referenced(reference),
    })
  }

  private async referenced(reference: Reference): Promise<Referenced<Reference>> {
    const { subject, version } = reference
    const name = describeReference(reference)
    const path = `/subjects/${pathSegment(subject)}/versions/${Number(version)}?deleted=true`
    const stored = await this.http.object<Stored>(`fetch ${name}`, path)
    if (typeof stored?.schema !== 'string')
      throw this.unexpected(`a schema refers to ${name}, which the registry lacks`)
    return referencesOf(stored, contextOf(subject))
  }

  private async subjectsAt(path: string, id: SchemaId): Promise<string[]> {
    const uses = await this.http.optional(`find the subject of schema ${id}`, path)
    if (!Array.isArray(uses)) return []
    return uses
      .filter(isRow)
      .map(({ subject, version }) => `${subject as string}, version ${version as number}`)
  }

  private unexpected(what: string): RowtailError {
    return new RowtailError('REGISTRY_FAILED', what, {
      hint: `Check that '${this.prefix}url' is a schema registry.`,
    })
  }
}
