import { type WrittenSchema, writeSettingsOption } from '@rowtail/core/internal'
import {
  type ClusterOptions,
  expandShorthands,
  loadPlugins,
  readConfig,
  registryFromFlags,
  tableFactory,
  type TableOptions,
} from '@rowtail/reader/internal'
import type { Table } from '@rowtail/table'
import { reportNotice } from '../cli/report.js'
import { formatsFromRegistry, type SchemaFlags, schemaOptions } from './registry-formats.js'

export interface ProduceTableFlags extends ClusterOptions, TableOptions, SchemaFlags {
  readonly dryRun?: boolean
  readonly avroJson?: boolean
  /** The named cluster that some of the other flags came from. */
  readonly cluster?: string
}

/** The table that `produce` writes. It is made in two steps, since a capture is written with no word to the registry. */
export interface ProduceTable {
  /** The table as the flags alone describe it. */
  readonly draft: Table
  /** Whether the flags name a format. */
  readonly hasFormat: boolean
  /** The table for rows. Where the flags name no format, the registry's subjects do. */
  forRows(): Promise<Table>
  /** The table for a record that has only a key. */
  forTombstone(): Promise<Table>
  /** The schema that values are written with, once a table has prepared to encode. */
  valueSchema(): WrittenSchema | undefined
}

export async function produceTable(
  topic: string | undefined,
  given: ProduceTableFlags,
): Promise<ProduceTable> {
  const plugins = await loadPlugins(given.plugin)
  const flags = readConfig(expandShorthands(given, plugins, reportNotice), reportNotice)
  const { option = {} } = flags
  const hasFormat = Boolean(flags.table ?? flags.format ?? option.format ?? option['value.format'])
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
  const make = tableFactory(
    { ...flags, topic },
    { ...writeSettings, unknownFunctions: 'error', forWriting: true, formats: plugins },
    reportNotice,
  )
  const plain: Record<string, string> = hasFormat ? {} : { format: 'json' }
  const draft = make(plain)
  const registry = registryFromFlags(flags, plugins)

  const [firstTopic] = draft.source.topics instanceof RegExp ? [] : draft.source.topics
  const question =
    !hasFormat && registry.url !== undefined && firstTopic !== undefined
      ? { registry, topic: firstTopic, flags, asksOfKey: !draft.keyFormat, plugins }
      : undefined

  async function forTombstone(): Promise<Table> {
    return make({
      ...plain,
      ...(question && (await formatsFromRegistry({ ...question, asksOfValue: false }))),
    })
  }

  async function forRows(): Promise<Table> {
    const options = {
      ...plain,
      ...(question && (await formatsFromRegistry({ ...question, asksOfValue: true }))),
    }
    const table = make({ ...options, ...schemaOptions(flags, make(options)) })
    // A named cluster has one registry for all of its topics, which says nothing against a format that was named.
    const isMeant = flags.cluster === undefined || given.format !== flags.format
    if (hasFormat && registry.url !== undefined && isMeant && !table.registry)
      reportNotice(
        `the registry has no effect, since the ${table.format} format writes no schema's id; a format such as avro-confluent does`,
      )
    if (flags.avroJson && table.formats.value.typing !== 'schema')
      reportNotice(`--avro-json has no effect, since the format is ${table.format}`)
    return table
  }

  return { draft, hasFormat, forRows, forTombstone, valueSchema: () => valueSchema }
}
