import type { SchemaDetails, SchemaStore } from './schema-store.js'

export type Reply = readonly [status: number, body: unknown]

const notFound = (code: number, message: string): Reply => [404, { error_code: code, message }]
const NO_SCHEMA = notFound(40403, 'Schema not found')
const NO_ROUTE = notFound(404, 'HTTP 404 Not Found')

/** Answers one request of Confluent's REST API. */
export function route(store: SchemaStore, method: string, path: string, body: string): Reply {
  const [resource, ...rest] = path.split('/').filter(Boolean).map(decodeURIComponent)
  const sent = (body ? JSON.parse(body) : {}) as Sent
  if (resource === 'subjects') return routeSubjects(store, method, rest, sent)
  if (resource === 'config') return routeConfig(store, method, rest[0], sent)
  if (resource === 'compatibility') return [200, { is_compatible: true }]
  if (resource !== 'schemas') return NO_ROUTE
  const [kind, id, part] = rest
  if (kind === 'types') return [200, ['AVRO', 'PROTOBUF', 'JSON']]
  const stored =
    kind === 'guids'
      ? [...store.schemas.values()].find(({ guid }) => guid === id)
      : store.schemas.get(Number(id))
  if (!stored) return NO_SCHEMA
  const uses = [...store.subjects.values()].flat().filter((version) => version.id === stored.id)
  if (part === 'subjects') return [200, uses.map(({ subject }) => subject)]
  if (part === 'versions') return [200, uses.map(({ subject, version }) => ({ subject, version }))]
  return [200, part === 'schema' ? JSON.parse(stored.schema) : { ...stored, id: undefined }]
}

type Sent = SchemaDetails & { schema: string; compatibility?: string }

/** A level is kept and given back, and never enforced. As in Confluent's registry, a subject has none until one is set. */
function routeConfig(
  store: SchemaStore,
  method: string,
  subject: string | undefined,
  sent: Sent,
): Reply {
  if (method !== 'GET') {
    if (sent.compatibility !== undefined) store.levels.set(subject, sent.compatibility)
    if (method === 'DELETE') store.levels.delete(subject)
    return [200, sent]
  }
  const level = store.levels.get(subject) ?? (subject === undefined ? 'NONE' : undefined)
  return level === undefined
    ? notFound(40408, `Subject '${subject}' does not have subject-level compatibility configured`)
    : [200, { compatibilityLevel: level }]
}

function routeSubjects(
  store: SchemaStore,
  method: string,
  [subject, list, number, part]: string[],
  sent: Sent,
): Reply {
  if (subject === undefined) return [200, [...store.subjects.keys()]]
  if (method === 'POST' && list === 'versions') {
    if (sent.schemaType !== 'PROTOBUF') JSON.parse(sent.schema)
    return [200, store.register(subject, sent.schema, sent)]
  }
  const versions = store.subjects.get(subject)
  if (!versions) return notFound(40401, `Subject '${subject}' not found.`)
  if (method === 'POST') {
    const found = versions.find(({ id }) => id === store.find(sent.schema, sent)?.id)
    return found ? [200, found] : NO_SCHEMA
  }
  if (method === 'DELETE' && list === undefined) store.subjects.delete(subject)
  if (number === undefined) return [200, versions.map(({ version }) => version)]
  const found =
    number === 'latest' || number === '-1' ? versions.at(-1) : versions[Number(number) - 1]
  if (method !== 'GET') return NO_ROUTE
  if (!found) return notFound(40402, `Version ${number} not found.`)
  return [200, part === 'schema' ? JSON.parse(found.schema) : found]
}
