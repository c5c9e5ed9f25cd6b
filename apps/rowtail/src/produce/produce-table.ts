import { NoticeLog, type WrittenSchema, writeSettingsOption } from '@rowtail/core/internal'
import {
  type ClusterOptions,
  expandShorthands,
  loadPlugins,
  readConfig,
  readRegistryOptions,
  readScript,
  registryFromFlags,
  tableFactory,
  type TableOptions,
} from '@rowtail/reader/internal'
import { describeIdleSettings, describeOneWaySettings } from '@rowtail/registry/internal'
import { formats, type Table } from '@rowtail/table'
import { usesRegistry } from '@rowtail/table/internal'
import { reportNotice } from '../cli/report.js'
import {
  type FormatChoice,
  type SchemaFlags,
  schemaOptions,
  SubjectFormats,
} from './subject-formats.js'

export interface ProduceTableFlags extends ClusterOptions, TableOptions, SchemaFlags {
  readonly key?: string
  readonly dryRun?: boolean
  readonly avroJson?: boolean
  /** The named cluster that some of the other flags came from. */
  readonly cluster?: string
}

/** The table that `produce` writes. It is made in two steps, since a capture is written with no word to the registry. */
export interface ProduceTable {
  /** The table as the flags alone describe it. */
  readonly draft: Table
  /** Whether the flags name a format, or imply one with a schema's file. */
  readonly hasFormat: boolean
  readonly hasRegistry: boolean
  /** The table for rows. Where the flags name no format, the registry's subjects do. */
  forRows(): Promise<Table>
  /** The table for a record that has only a key. */
  forTombstone(): Promise<Table>
  /** The schema that values are written with, once a table has prepared to encode. */
  valueSchema(): WrittenSchema | undefined
}

function namesFormat({ table, format, option = {} }: TableOptions): boolean {
  return Boolean(table ?? format ?? option.format ?? option['value.format'])
}

export async function produceTable(
  topic: string | undefined,
  given: ProduceTableFlags,
): Promise<ProduceTable> {
  const plugins = await loadPlugins(given.plugin)
  const flags = readConfig(given, reportNotice)
  const script = readScript(flags, reportNotice)
  // Several tables are made from the same flags, and each would repeat their notices.
  const notices = new NoticeLog(reportNotice)
  const tellOnce = (message: string): void => notices.once(message)
  let valueSchema: WrittenSchema | undefined
  const writeSettings = writeSettingsOption({
    isUserInput: true,
    isDryRun: flags.dryRun,
    isAvroJson: flags.avroJson,
    onNotice: reportNotice,
    onSchema(schema) {
      if (schema.part === 'value') valueSchema = schema
    },
  })

  function tableOf(base: ProduceTableFlags, ...choices: FormatChoice[]): Table {
    const chosen = choices.reduce<ProduceTableFlags>(
      (earlier, choice) => ({
        ...earlier,
        ...choice,
        option: { ...earlier.option, ...choice.option },
      }),
      base,
    )
    const expanded = expandShorthands(chosen, plugins, tellOnce)
    const make = tableFactory(
      { ...expanded, topic },
      { ...writeSettings, unknownFunctions: 'error', forWriting: true, formats: plugins },
      tellOnce,
      script,
    )
    return make(namesFormat(expanded) ? {} : { format: 'json' })
  }

  const registry = registryFromFlags(flags, plugins)
  const isFormatOpen = registry.url !== undefined && !namesFormat(flags)
  // The options of a format that the registry may yet choose would be unknown to the draft.
  const prefixes = [...formats, ...plugins].filter(usesRegistry).map(({ name }) => `${name}.`)
  const others = Object.entries(flags.option ?? {}).filter(
    ([key]) => !prefixes.some((prefix) => key.startsWith(prefix)),
  )
  const draftFlags = isFormatOpen ? { ...flags, option: Object.fromEntries(others) } : flags
  const draft = tableOf(draftFlags)

  const [firstTopic] = draft.source.topics instanceof RegExp ? [] : draft.source.topics
  const subjects =
    registry.url !== undefined && firstTopic !== undefined
      ? new SubjectFormats(readRegistryOptions(registry), firstTopic, plugins)
      : undefined

  /** A table says all about its key, and a format with no registry says that the topic has none. */
  async function keyChoice(): Promise<FormatChoice> {
    const isNamed =
      (flags.keyFormat ?? flags.keyWindow ?? flags.option?.['key.format'] ?? script) !== undefined
    const topicHasRegistry = isFormatOpen || usesRegistry(draft.formats.value)
    return subjects && topicHasRegistry && !isNamed ? subjects.forKey(flags.key !== undefined) : {}
  }

  async function forRows(): Promise<Table> {
    const choices = [
      subjects && isFormatOpen ? await subjects.forValue(flags) : {},
      await keyChoice(),
    ]
    const found = tableOf(flags, ...choices)
    const table = tableOf(flags, ...choices, { option: schemaOptions(flags, found) })
    describeIdleFlags(flags, registry, table).forEach(reportNotice)
    return table
  }

  async function forTombstone(): Promise<Table> {
    const choice = await keyChoice()
    if (!choice.keyFormat) return tableOf(draftFlags)
    // No value is written, and these flags must not be taken for the key's.
    return tableOf({ ...draftFlags, proto: undefined, message: undefined, avsc: undefined }, choice)
  }

  return {
    draft,
    hasFormat: namesFormat(expandShorthands(flags, plugins, tellOnce)),
    hasRegistry: registry.url !== undefined,
    forRows,
    forTombstone,
    valueSchema: () => valueSchema,
  }
}

/** Notices about the flags and the registry's settings that this table does not use. */
function describeIdleFlags(
  flags: ProduceTableFlags,
  registry: Readonly<Record<string, string>>,
  table: Table,
): string[] {
  const notices: string[] = []
  if (flags.avroJson && table.formats.value.typing !== 'schema')
    notices.push(`--avro-json has no effect, since the format is ${table.format}`)
  if (registry.url === undefined) {
    if (!table.registry && Object.keys(registry).length > 0)
      notices.push("the registry's options have no effect without --registry")
    return notices
  }
  const { properties } = readRegistryOptions(registry)
  notices.push(...describeOneWaySettings(properties, 'writing'))
  // A table whose format has a registry tells of unknown settings among its warnings.
  if (table.registry) return notices
  // A named cluster has one registry for all of its topics, so there a format without one is no surprise.
  if (namesFormat(flags) && flags.cluster === undefined)
    notices.push(
      `the registry has no effect, since the ${table.format} format writes no schema's id; a format such as avro-confluent does`,
    )
  return [...notices, ...describeIdleSettings(properties)]
}
