// With a registry and no format, `produce` writes as the topic's own producers do: in its subjects' latest schemas.
import type { Format, RegisteredSchema } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import { readRegistryOptions, REGISTRY_PREFIX, withPrefix } from '@rowtail/reader/internal'
import {
  describeIdleSettings,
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

export function picksSchema({ subject, schemaVersion, schemaId }: SchemaFlags): boolean {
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

export interface FormatQuestion {
  /** The registry's settings, with no format's name in front. */
  readonly registry: Options
  readonly topic: string
  readonly flags: SchemaFlags
  /** Which halves of a record are written, and have no format yet. */
  readonly asksOfValue: boolean
  readonly asksOfKey: boolean
  readonly plugins: readonly Format[]
}

/** Asks the registry which types of schema the topic has, and gives the options of a table that writes them. */
export async function formatsFromRegistry(question: FormatQuestion): Promise<Options> {
  const { topic, flags, plugins } = question
  const options = readRegistryOptions(withPrefix(REGISTRY_PREFIX, question.registry))
  const settings = new RegistrySettings(REGISTRY_PREFIX, options)
  const { confluent } = openRegistry(REGISTRY_PREFIX, options, reportNotice)

  function formatOf({ type }: RegisteredSchema): string {
    const format = plainFormatFor(type, plugins)
    if (format) return format.name
    throw wrongCall(`no format writes a schema of the type ${type}`, 'Load one with --plugin.')
  }

  async function valueFormat(): Promise<Options> {
    const id = flags.schemaId ?? fixedSchemaId(settings)
    if (id !== undefined) {
      const schema = await confluent.byId(id, flags.subject ?? `${topic}-value`)
      if (!schema) throw wrongCall(`the registry has no schema ${id}`)
      return { format: formatOf(schema) }
    }
    const subject = subjectOf(settings, { topic, part: 'value' }, flags.subject, () => undefined)
    const found = await confluent.version(subject, flags.schemaVersion ?? 'latest')
    if (found) {
      const format = formatOf(found.schema)
      reportNotice(
        `writing ${format} with version ${found.version} of ${subject}, which is schema ${found.id}`,
      )
      // A version that is registered meanwhile must not take the place of the one that was just named.
      return { format, [`${format}.schema-version`]: `${found.version}` }
    }
    if (flags.schemaVersion !== undefined)
      throw wrongCall(`the registry has no version ${flags.schemaVersion} of ${subject}`)
    if (flags.subject !== undefined) throw wrongCall(`the registry has no subject ${subject}`)
    reportNotice(
      `the registry has no subject ${subject}, so the values are written with no schema; --subject names another`,
    )
    return {}
  }

  async function keyFormat(): Promise<Options> {
    // Under a strategy that goes by record names, no subject belongs to the topic's keys.
    const goesByTopic = !/RecordName/.test(settings.text('key.subject.name.strategy') ?? '')
    const found = goesByTopic && (await confluent.version(`${topic}-key`, 'latest'))
    if (!found) return {}
    const format = formatOf(found.schema)
    return {
      'key.format': format,
      [`key.${format}.schema-version`]: `${found.version}`,
      // An id among the properties is the value's.
      [`key.${format}.properties.use.schema.id`]: '-1',
    }
  }

  const chosen = {
    ...(question.asksOfValue && (await valueFormat())),
    ...(question.asksOfKey && (await keyFormat())),
  }
  // A table whose format has a registry tells of these among its warnings.
  if (Object.keys(chosen).length === 0)
    describeIdleSettings(options.properties).forEach(reportNotice)
  return chosen
}
