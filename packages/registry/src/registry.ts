import { choiceOption, type RegisteredSchema, RowtailError, type SchemaSource } from '@rowtail/core'
import {
  type IdForm,
  lazy,
  resolveOptions,
  type SchemaId,
  type SchemaLookup,
} from '@rowtail/core/internal'
import { ApicurioApi } from './apicurio-api.js'
import { ConfluentApi } from './confluent-api.js'
import { registryHttp } from './http.js'
import { registryLogin } from './login.js'
import { type RegistryOptions, registryOptions } from './options.js'
import { type IdKind, withDetails } from './schema-details.js'
import { RegistrySettings } from './settings.js'

/** The two things that codecs ask of a registry. */
export interface Registry {
  /** Gives the schema with an id, in the context that a subject belongs to. Each is fetched once. */
  schemas(this: void, id: number, subject?: string): ReturnType<SchemaSource>
  /** Registers an Avro schema, and gives its id. */
  register(subject: string, schema: string): Promise<number>
  /** The same for a schema of another type: `PROTOBUF` or `JSON`. */
  register(subject: string, schema: string, type: string): Promise<number>
}

/** A registry as Rowtail's own packages see it. */
export interface OpenRegistry extends Registry {
  readonly schemas: SchemaLookup
  /** Subjects, which writing goes by, are a part of Confluent's API. */
  readonly confluent: ConfluentApi
}

type Found = RegisteredSchema | undefined

/** The ends of the addresses of an Apicurio server's two APIs. An option may hold several addresses. */
const OWN_API = /\/apis\/registry\/v(\d)\/?(?=\s*(?:,|$))/g
const COMPATIBLE_API = /\/apis\/ccompat\/v(\d)\/?(?=\s*(?:,|$))/g

const USE_ID = choiceOption<IdKind>('use-id', ['globalId', 'contentId'], 'contentId')

/** A client of Confluent's REST API. It makes no request until it is asked something. */
export function connectRegistry(options: RegistryOptions & { readonly url: string }): Registry {
  return openRegistry('', resolveOptions('registry', registryOptions, options))
}

/** Errors name the options with `prefix` in front. `onWait` hears that a request waits to be sent again. */
export function openRegistry(
  prefix: string,
  options: RegistryOptions,
  onWait?: (message: string) => void,
): OpenRegistry {
  const url = options.url!
  const settings = new RegistrySettings(prefix, options)
  const login = registryLogin(settings)
  const useId = settings.parsed('apicurio.registry.use-id', USE_ID)
  const ownVersion = [...url.matchAll(OWN_API)][0]?.[1]
  const compatibleVersion = [...url.matchAll(COMPATIBLE_API)][0]?.[1]

  // Where the address is that of one of Apicurio's APIs, the other is beside it on the same server.
  // Apicurio 2 has Confluent's API as v6. Apicurio 3 has it as v7, and still has its own v2.
  const compatibleUrl = url.replace(OWN_API, `/apis/ccompat/${ownVersion === '2' ? 'v6' : 'v7'}`)
  const confluent = new ConfluentApi(
    registryHttp({ url: compatibleUrl, rootPath: '/subjects', settings, login, onWait }),
    prefix,
  )
  const apicurio = lazy(() => {
    const isVersion2 = ownVersion ? ownVersion === '2' : Number(compatibleVersion) <= 7
    const ownUrl = url.replace(COMPATIBLE_API, `/apis/registry/${isVersion2 ? 'v2' : 'v3'}`)
    const http = registryHttp({ url: ownUrl, rootPath: '/system/info', settings, login, onWait })
    return new ApicurioApi(http, isVersion2)
  })

  /** An id that does not say its kind is asked for as both. Where they differ, the message's bytes decide later. */
  async function fetchEitherKind(id: number, form: IdForm): Promise<Found> {
    // By default, Apicurio 2 writes a global id in 8 bytes, and Apicurio 3 a content id in 4.
    const usual = form === 'long' ? 'globalId' : 'contentId'
    const [schema, rival] = await Promise.all([
      apicurio().byId(usual, id),
      apicurio().byId(usual === 'globalId' ? 'contentId' : 'globalId', id),
    ])
    const differ = schema && rival && JSON.stringify(schema) !== JSON.stringify(rival)
    return differ ? withDetails(schema, { doubt: { takenFor: usual, rival } }) : (schema ?? rival)
  }

  /** `kind` is known from a header or a setting. A caller that gives no form at all means a global id. */
  function fetchFromOwnApi(
    id: number,
    kind: IdKind | undefined,
    form: IdForm | undefined,
  ): Promise<Found> {
    if (kind === undefined && form !== undefined) return fetchEitherKind(id, form)
    return apicurio().byId(kind ?? 'globalId', id)
  }

  /** Apicurio's Confluent-compatible API counts content ids, unless the server is set otherwise. */
  async function fetchAsContentId(
    id: number,
    subject: string,
    kind: IdKind | undefined,
  ): Promise<Found> {
    const schema = await confluent.byId(id, subject)
    if (!schema || kind === 'contentId') return schema
    return withDetails(schema, { doubt: { takenFor: 'contentId' } })
  }

  async function fetch(id: SchemaId, subject: string, form: IdForm | undefined): Promise<Found> {
    if (typeof id !== 'number') return confluent.byId(id, subject)
    const kind = form === 'globalId' || form === 'contentId' ? form : useId
    if (ownVersion) return fetchFromOwnApi(id, kind, form)
    const isConfluentsId = kind === undefined && form !== 'long'
    if (isConfluentsId) return confluent.byId(id, subject)
    if (!compatibleVersion) return fetchAsContentId(id, subject, kind)
    try {
      return await fetchFromOwnApi(id, kind, form)
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      // A gateway may let only the one API through.
      return fetchAsContentId(id, subject, kind)
    }
  }

  const known = new Map<string, Promise<Found>>()
  return {
    confluent,
    schemas(id, givenSubject, givenForm) {
      // A caller such as `map` passes other things after the id.
      const subject = typeof givenSubject === 'string' ? givenSubject : ''
      const form = typeof givenForm === 'string' ? givenForm : undefined
      const key = `${id} ${form ?? (ownVersion ? '' : 'short')} ${subject}`
      let fetching = known.get(key)
      if (!fetching) {
        const forget = (): void => void known.delete(key)
        fetching = fetch(id, subject, form)
        known.set(key, fetching)
        fetching.then((found) => found ?? forget(), forget)
      }
      return fetching
    },
    register: (subject: string, schema: string, type: string = 'AVRO') =>
      confluent.register(subject, { schema }, type),
  }
}
