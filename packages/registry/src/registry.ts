import { type Row, RowtailError, type SchemaSource } from '@rowtail/core'
import { resolveOptions, type SchemaId } from '@rowtail/core/internal'
import { registryHttp } from './http.js'
import { type RegistryOptions, registryOptions } from './options.js'

interface Stored {
  readonly schema: string
  readonly schemaType?: string
  readonly references?: readonly { readonly subject: string; readonly version: number }[]
}

/** The two things that codecs ask of a registry. */
export interface Registry {
  /** Gives the schema with an id, in the context that a subject belongs to. Each is fetched once. */
  schemas(this: void, id: number, subject?: string): ReturnType<SchemaSource>
  /** Registers an Avro schema, and gives its id. */
  register(subject: string, schema: string): Promise<number>
  /** The same for a schema of another type: `PROTOBUF` or `JSON`. */
  register(subject: string, schema: string, type: string): Promise<number>
}

/** A schema with those that it refers to, each under the name that it gives them. */
export interface SchemaTree {
  readonly schema: string
  readonly imports?: ReadonlyMap<string, SchemaTree>
}

interface TreeRegistry extends Registry {
  /** As Confluent's serializer does, it registers each import first, with its name as its subject. */
  registerTree(subject: string, tree: SchemaTree, type: string): Promise<number>
}

/** A name as one part of a path. The names `.` and `..` would otherwise lead to another path. */
function pathSegment(name: string): string {
  const encoded = encodeURIComponent(name.replace(/\p{Surrogate}/gu, '\ufffd'))
  return /^\.\.?$/.test(encoded) ? encoded.replaceAll('.', '%2E') : encoded
}

/** A client of Confluent's REST API. It makes no request until it is asked something. */
export function connectRegistry(options: RegistryOptions & { readonly url: string }): Registry {
  return openRegistry('', resolveOptions('registry', registryOptions, options))
}

/** Errors name the options with `prefix` in front. */
export function openRegistry(prefix: string, options: RegistryOptions): TreeRegistry {
  const request = registryHttp(prefix, options)
  const unexpected = (what: string): RowtailError =>
    new RowtailError('REGISTRY_FAILED', what, {
      hint: `Check that '${prefix}url' is a schema registry.`,
    })

  async function collect(
    { references = [] }: Stored,
    seen: Set<string>,
    texts: Set<string>,
  ): Promise<void> {
    for (const { subject, version } of references) {
      const name = `version ${version} of ${subject}`
      if (seen.has(name)) continue
      seen.add(name)
      const path = `/subjects/${pathSegment(subject)}/versions/${Number(version)}?deleted=true`
      const stored = await request<Stored>(`fetch ${name}`, path)
      if (!stored) throw unexpected(`a schema refers to ${name}, which the registry lacks`)
      await collect(stored, seen, texts)
      texts.add(stored.schema)
    }
  }

  /** Apicurio's own API gives a schema as it is, by the global id that its serializers write. */
  async function fetchApicurio(id: SchemaId): ReturnType<SchemaSource> {
    const schema = await request<Row>(
      `fetch schema ${id}`,
      `/ids/globalIds/${id}?${options.url!.includes('/v2') ? 'dereference=true' : 'references=DEREFERENCE'}`,
    )
    return (
      schema && {
        type: '$schema' in schema || schema.type === 'object' ? 'JSON' : 'AVRO',
        schema: JSON.stringify(schema),
        references: [],
      }
    )
  }

  async function fetch(id: SchemaId, subject: string): ReturnType<SchemaSource> {
    if (/\/apis\/registry\/v\d\/?$/.test(options.url!)) return fetchApicurio(id)
    const ask = (query: string): Promise<Stored | undefined> =>
      request(
        `fetch schema ${id}`,
        `/schemas/${typeof id === 'number' ? 'ids' : 'guids'}/${id}${query}`,
      )
    // Under another naming strategy, the topic's subject is not the schema's.
    const stored =
      (subject && typeof id === 'number'
        ? await ask(`?subject=${pathSegment(subject)}`)
        : undefined) ?? (await ask(''))
    if (!stored) return undefined
    if (typeof stored.schema !== 'string')
      throw unexpected(`the answer for schema ${id} holds no schema`)
    const texts = new Set<string>()
    await collect(stored, new Set(), texts)
    return { type: stored.schemaType ?? 'AVRO', schema: stored.schema, references: [...texts] }
  }

  async function post(
    subject: string,
    path: string,
    body: object,
    field: 'id' | 'version',
  ): Promise<number> {
    const doing = `register the schema under ${subject}`
    const answer = await request<Row>(doing, `/subjects/${pathSegment(subject)}${path}`, body)
    const number = answer?.[field]
    if (typeof number !== 'number')
      throw unexpected(`could not ${doing}: the answer holds no ${field}`)
    return number
  }

  async function bodyOf({ schema, imports }: SchemaTree, type: string): Promise<object> {
    const references = []
    for (const [name, tree] of imports ?? []) {
      const body = await bodyOf(tree, type)
      await post(name, '/versions', body, 'id')
      references.push({ name, subject: name, version: await post(name, '', body, 'version') })
    }
    return {
      schema,
      ...(type !== 'AVRO' && { schemaType: type }),
      ...(references.length > 0 && { references }),
    }
  }

  const registerTree: TreeRegistry['registerTree'] = async (subject, tree, type) =>
    post(subject, '/versions', await bodyOf(tree, type), 'id')
  const known = new Map<string, ReturnType<SchemaSource>>()
  return {
    schemas(id, given) {
      const subject = typeof given === 'string' ? given : ''
      const key = `${id} ${subject}`
      if (!known.has(key)) {
        const forget = (): void => void known.delete(key)
        known.set(key, fetch(id, subject))
        known.get(key)!.then((found) => found ?? forget(), forget)
      }
      return known.get(key)!
    },
    register: (subject: string, schema: string, type: string = 'AVRO') =>
      registerTree(subject, { schema }, type),
    registerTree,
  }
}
