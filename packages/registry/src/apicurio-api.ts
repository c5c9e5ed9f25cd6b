// Apicurio's own REST API, in its versions 2 and 3. It gives a schema's text as it is, and the rest apart.
import { isRow, type RegisteredSchema, type Row, RowtailError } from '@rowtail/core'
import { pathSegment, type RegistryHttp } from './http.js'
import { type IdKind, type Referenced, withDetails, withReferences } from './schema-details.js'
import type { Answer } from './server.js'

interface Reference {
  readonly name?: string
  readonly groupId?: string | null
  readonly artifactId: string
  readonly version: string | number
}

/** The values of `type` that both Avro and JSON Schema have. */
const SHARED_TYPES = ['string', 'boolean', 'null', 'array']
const JSON_SCHEMA_TYPES = ['object', 'integer', 'number']

const describeReference = ({ groupId, artifactId, version }: Reference): string =>
  `version ${version} of ${groupId ? `${groupId}/` : ''}${artifactId}`

/** A schema's type, where its text leaves no doubt. */
function typeByText({ json }: Answer): string | undefined {
  if (json === undefined) return 'PROTOBUF'
  if (typeof json === 'string' || Array.isArray(json)) return 'AVRO'
  if (!isRow(json) || '$schema' in json || typeof json.type !== 'string') return 'JSON'
  if (JSON_SCHEMA_TYPES.includes(json.type)) return 'JSON'
  return SHARED_TYPES.includes(json.type) ? undefined : 'AVRO'
}

export class ApicurioApi {
  private readonly http: RegistryHttp
  private readonly isVersion2: boolean

  constructor(http: RegistryHttp, isVersion2: boolean) {
    this.http = http
    this.isVersion2 = isVersion2
  }

  async byId(kind: IdKind, id: number): Promise<RegisteredSchema | undefined> {
    const doing = `fetch schema ${id}`
    const path = `/ids/${kind}s/${id}`
    const references = await this.referencesAt(path, doing)
    // A server that does not list a schema's references may still write them into its text.
    const inlined = this.isVersion2 ? '?dereference=true' : '?references=DEREFERENCE'
    const query = kind === 'globalId' && references.length === 0 ? inlined : ''
    const answer = await this.http.content(doing, path + query)
    if (!answer) return undefined
    const type = typeByText(answer) ?? (await this.typeBySearch(kind, id))
    const schema = await withReferences(
      type,
      { schema: answer.text, references },
      { describe: describeReference, fetch: (reference) => this.referenced(reference) },
    )
    return withDetails(schema, { findSubjects: () => this.artifactNames(kind, id) })
  }

  private async referencesAt(path: string, doing: string): Promise<Reference[]> {
    const listed = await this.http.optional(doing, `${path}/references`)
    return Array.isArray(listed) ? (listed as Reference[]) : []
  }

  private async referenced(reference: Reference): Promise<Referenced<Reference>> {
    const { groupId, artifactId, version } = reference
    const name = describeReference(reference)
    const parts = ['groups', groupId ?? 'default', 'artifacts', artifactId, 'versions', version]
    const path = parts.map((part) => `/${pathSegment(String(part))}`).join('')
    const answer = await this.http.content(
      `fetch ${name}`,
      this.isVersion2 ? path : `${path}/content`,
    )
    if (!answer)
      throw new RowtailError(
        'REGISTRY_FAILED',
        `a schema refers to ${name}, which the registry lacks`,
      )
    return { schema: answer.text, references: await this.referencesAt(path, `fetch ${name}`) }
  }

  private async artifactsWith(kind: IdKind, id: number): Promise<Row[]> {
    const doing = `find the artifact of schema ${id}`
    const found = await this.http.optional(doing, `/search/artifacts?${kind}=${id}`)
    return isRow(found) && Array.isArray(found.artifacts) ? found.artifacts.filter(isRow) : []
  }

  private async typeBySearch(kind: IdKind, id: number): Promise<string> {
    const [artifact] = await this.artifactsWith(kind, id)
    const type = artifact?.artifactType ?? artifact?.type
    return typeof type === 'string' ? type : 'AVRO'
  }

  private async artifactNames(kind: IdKind, id: number): Promise<string[]> {
    const artifacts = await this.artifactsWith(kind, id)
    return artifacts.map(({ groupId, artifactId, id: name }) =>
      [groupId, artifactId ?? name].filter((part) => typeof part === 'string').join('/'),
    )
  }
}
