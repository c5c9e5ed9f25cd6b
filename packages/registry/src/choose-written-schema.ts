// Which schema a write uses, and under which id. The order of the settings is that of Confluent's serializers.
import { type RegisteredSchema, RowtailError } from '@rowtail/core'
import { type CodecContext, countOption, lazy, optionError } from '@rowtail/core/internal'
import type { SchemaTree, SubjectVersion } from './confluent-api.js'
import { type DatumWriter, describeWrongType, type FramedWriting } from './dialect.js'
import type { FramedOptions } from './options.js'
import type { OpenRegistry } from './registry.js'
import { RegistrySettings } from './settings.js'

/** What a dry run puts in place of an id that only registering would give. No registry gives it. */
const STAND_IN_ID = 0

const STRATEGY = /^(?:[\w.]+\.)?(TopicName|RecordName|TopicRecordName)Strategy$/

export interface WriteRequest {
  readonly context: CodecContext
  readonly options: FramedOptions
  /** The type of the format's schemas. */
  readonly type: string
  readonly writing: FramedWriting
  readonly registry: OpenRegistry
}

export interface ChosenSchema {
  readonly id: number
  readonly schema: RegisteredSchema
  readonly writer: DatumWriter
}

function importedBy({ imports }: SchemaTree): string[] {
  return [...(imports?.values() ?? [])].flatMap((tree) => [...importedBy(tree), tree.schema])
}

/** The id that `use.schema.id` names. Confluent's default for it, -1, names none. */
export function fixedSchemaId(settings: RegistrySettings): number | undefined {
  if (settings.text('use.schema.id')?.trim() === '-1') return undefined
  return settings.parsed('use.schema.id', countOption('use.schema.id', 0, 0))
}

/** The subject of a write. `recordName` is called only under a strategy that needs the name. */
export function subjectOf(
  settings: RegistrySettings,
  { topic, part = 'value' }: Pick<CodecContext['write'], 'topic' | 'part'>,
  given: string | undefined,
  recordName: () => string | undefined,
): string {
  const option = `${settings.prefix}subject`
  const setting = `${part}.subject.name.strategy` as const
  const strategy = STRATEGY.exec(settings.text(setting)?.trim() ?? 'TopicNameStrategy')?.[1]
  if (!strategy) {
    const name = settings.optionFor(setting)
    throw optionError(
      name,
      `'${name}' takes TopicNameStrategy, RecordNameStrategy or TopicRecordNameStrategy`,
      'For any other strategy, name the subject, as with --subject NAME.',
    )
  }
  // A table gives its formats the usual subject, which a strategy may still replace.
  const usual = topic === undefined ? undefined : `${topic}-${part}`
  if (given && given !== usual) return given
  if (topic === undefined && strategy !== 'RecordName')
    throw optionError(option, `writing needs '${option}'`)
  if (strategy === 'TopicName') return usual!
  const name = recordName()
  if (name === undefined)
    throw optionError(
      option,
      `under ${strategy}Strategy the subject has the record type's name, which is not known`,
      'Give a schema that has a name, or name the subject, as with --subject NAME.',
    )
  return strategy === 'RecordName' ? name : `${topic}-${name}`
}

export async function chooseWrittenSchema(request: WriteRequest): Promise<ChosenSchema> {
  const { context, options, type, writing, registry } = request
  const { format, write } = context
  const settings = new RegistrySettings(`${format}.`, options)
  const { ownSchema } = writing
  const own = lazy(() => {
    const references = [...new Set(importedBy(ownSchema!))]
    const schema = { type, schema: ownSchema!.schema, references }
    return { schema, writer: writing.compileWriter(schema, true) }
  })

  function fromRegistry(id: number, schema: RegisteredSchema, name: string): ChosenSchema {
    if (schema.type !== type)
      throw optionError(
        'format',
        `${name} is ${describeWrongType(schema.type, type)}`,
        'Choose the format that fits it.',
      )
    return { id, schema, writer: writing.compileWriter(schema, false) }
  }

  const fixedId = fixedSchemaId(settings)
  if (fixedId !== undefined) {
    if (options.schemaVersion !== undefined)
      throw optionError(
        `${format}.schema-version`,
        "a schema's id and its version cannot both be given",
      )
    const schema = await registry.confluent.byId(fixedId, options.subject ?? '')
    if (!schema) throw new RowtailError('UNKNOWN_SCHEMA', `the registry has no schema ${fixedId}`)
    return fromRegistry(fixedId, schema, `schema ${fixedId}`)
  }

  const subject = subjectOf(settings, write, options.subject, () =>
    ownSchema ? own().writer.name : writing.recordName,
  )
  const wantsLatest = settings.isOn('use.latest.version', false)
  if (options.schemaVersion !== undefined || wantsLatest || !ownSchema) {
    const version = options.schemaVersion ?? 'latest'
    const found: SubjectVersion | undefined = await registry.confluent.version(subject, version)
    if (found) return fromRegistry(found.id, found.schema, `version ${found.version} of ${subject}`)
    if (version !== 'latest')
      throw new RowtailError(
        'UNKNOWN_SCHEMA',
        `the registry has no version ${version} of ${subject}`,
      )
    if (ownSchema)
      throw new RowtailError('UNKNOWN_SCHEMA', `the registry has no subject ${subject}`)
    const { reason, option, hint } = writing.noSchema()
    throw optionError(option!, `${reason}, since the registry has no subject ${subject}`, hint)
  }

  // The schema is compiled first, so that one which cannot be written is never registered.
  const { schema, writer } = own()
  const mayRegister = settings.isOn('auto.register.schemas', true)
  if (mayRegister && !write.isDryRun)
    return { id: await registry.confluent.register(subject, ownSchema, type), schema, writer }
  const id = await registry.confluent.find(subject, ownSchema, type)
  if (id !== undefined) return { id, schema, writer }
  if (!mayRegister)
    throw new RowtailError(
      'UNKNOWN_SCHEMA',
      `the schema is not registered under ${subject}, and auto.register.schemas is false`,
      {
        hint: "Register it, or write with the subject's own schema by setting use.latest.version=true.",
      },
    )
  write.onNotice?.(
    `a real run would register the schema under ${subject}; the id ${STAND_IN_ID} in these records is only a stand-in`,
  )
  return { id: STAND_IN_ID, schema, writer }
}
