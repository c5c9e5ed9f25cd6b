// With a registry and no format, `produce` writes as the topic's own producers do: in its subjects' latest schemas.
import type { Format, RegisteredSchema } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import { SHARED_REGISTRY_PREFIX, withPrefix } from '@rowtail/reader/internal'
import type { RegistryOptions } from '@rowtail/registry'
import {
  fixedSchemaId,
  openRegistry,
  RegistrySettings,
  subjectOf,
} from '@rowtail/registry/internal'
import type { Table } from '@rowtail/table'
import { plainFormatFor, usesRegistry } from '@rowtail/table/internal'
import { reportNotice } from '../cli/report.js'

type Options = Readonly<Record<string, string>>

/** The flags that pick the value's schema. */
export interface SchemaFlags {
  readonly subject?: string
  readonly schemaVersion?: number
  readonly schemaId?: number
}

function picksSchema({ subject, schemaVersion, schemaId }: SchemaFlags): boolean {
  return (subject ?? schemaVersion ?? schemaId) !== undefined
}

/** The options that those flags stand for in a table. */
export function schemaOptions(flags: SchemaFlags, { formats, options }: Table): Options {
  if (!picksSchema(flags)) return {}
  if (!usesRegistry(formats.value))
    throw wrongCall(
      `--subject, --schema-version and --schema-id need a registry, which the ${formats.value.name} format does not use`,
      'Give --registry URL, and no format or one such as avro-confluent.',
    )
  const { subject, schemaVersion, schemaId } = flags
  return withPrefix(`${'format' in options ? '' : 'value.'}${formats.value.name}.`, {
    ...(subject !== undefined && { subject }),
    ...(schemaVersion !== undefined && { 'schema-version': `${schemaVersion}` }),
    ...(schemaId !== undefined && { 'properties.use.schema.id': `${schemaId}` }),
  })
}

/** Flags to add to the user's. */
export interface FormatChoice {
  readonly format?: string
  readonly keyFormat?: string
  readonly option?: Options
}

/** Asks a registry which types of schema a topic has. */
export class SubjectFormats {
  private readonly settings: RegistrySettings
  private readonly registry: ReturnType<typeof openRegistry>
  private readonly topic: string
  private readonly plugins: readonly Format[]

  constructor(options: RegistryOptions, topic: string, plugins: readonly Format[]) {
    this.settings = new RegistrySettings(SHARED_REGISTRY_PREFIX, options)
    this.registry = openRegistry(SHARED_REGISTRY_PREFIX, options, reportNotice)
    this.topic = topic
    this.plugins = plugins
  }

  async forValue(
    flags: SchemaFlags & { readonly message?: string | undefined },
  ): Promise<FormatChoice> {
    const { settings, topic } = this
    const { confluent } = this.registry
    const id = flags.schemaId ?? fixedSchemaId(settings)
    if (id !== undefined) {
      const schema = await confluent.byId(id, flags.subject ?? `${topic}-value`)
      if (!schema) throw wrongCall(`the registry has no schema ${id}`)
      return { format: this.formatOf(schema) }
    }
    const subject = subjectOf(
      settings,
      { topic, part: 'value' },
      flags.subject,
      () => flags.message,
    )
    const found = await confluent.version(subject, flags.schemaVersion ?? 'latest')
    if (found) {
      const format = this.formatOf(found.schema)
      reportNotice(
        `writing ${format} with version ${found.version} of ${subject}, which is schema ${found.id}`,
      )
      // A version that is registered meanwhile must not take the place of the one that was just named.
      return {
        format,
        option: {
          [`${format}.subject`]: subject,
          [`${format}.schema-version`]: `${found.version}`,
        },
      }
    }
    if (flags.schemaVersion !== undefined)
      throw wrongCall(`the registry has no version ${flags.schemaVersion} of ${subject}`)
    if (flags.subject !== undefined) throw wrongCall(`the registry has no subject ${subject}`)
    reportNotice(
      `the registry has no subject ${subject}, so the values are written with no schema's id; --subject names another`,
    )
    return {}
  }

  async forKey(isKeyGiven: boolean): Promise<FormatChoice> {
    if (/RecordName/.test(this.settings.text('key.subject.name.strategy') ?? '')) {
      if (isKeyGiven)
        throw wrongCall(
          "under that strategy the key's subject is named after its record type, which is not known",
          'Add --key-format avro-confluent -O key.avro-confluent.subject=NAME, or --key-format string.',
        )
      reportNotice(
        "the keys' subject is not known under that strategy, so any key is written with no schema's id",
      )
      return {}
    }
    const found = await this.registry.confluent.version(`${this.topic}-key`, 'latest')
    if (!found) return {}
    const keyFormat = this.formatOf(found.schema)
    return { keyFormat, option: { [`key.${keyFormat}.schema-version`]: `${found.version}` } }
  }

  private formatOf({ type }: RegisteredSchema): string {
    const format = plainFormatFor(type, this.plugins)
    if (format) return format.name
    throw wrongCall(`no format writes a schema of the type ${type}`, 'Load one with --plugin.')
  }
}
