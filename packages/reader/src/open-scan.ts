import type { SchemaSource, Start } from '@rowtail/core'
import {
  type NumberMode,
  numberModeOption,
  type SchemaLookup,
  STRING,
  wrongCall,
} from '@rowtail/core/internal'
import type { FileOptions } from '@rowtail/files'
import {
  describeIdleSettings,
  describeOneWaySettings,
  openRegistry,
} from '@rowtail/registry/internal'
import { formats, type Table, type TableEnvironment } from '@rowtail/table'
import { substituteEnv } from '@rowtail/table/internal'
import { TopicTables, type TopicTablesOptions } from './detect/topic-tables.js'
import { readConfig } from './options/client-properties.js'
import { loadPlugins } from './options/load-plugins.js'
import { parseStart, parseStop } from './options/parse-range.js'
import {
  readRegistryOptions,
  SHARED_REGISTRY_PREFIX,
  registryFromFlags,
  splitRegistryOptions,
  withPrefix,
} from './options/registry-options.js'
import type { NoticeListener, ScanOptions } from './options/scan-options.js'
import { expandShorthands } from './options/shorthand-flags.js'
import { type TableFactory, tableFactory } from './options/table-factory.js'
import { Selection } from './read/selection.js'
import type { Scan } from './scan.js'
import { columnHints, type FileSource, fileSource } from './source/file-source.js'
import { connectCluster, kafkaSource, newestRecords } from './source/kafka-source.js'
import type { Source } from './source/source.js'

/** A scan with its connection. */
export interface OpenScan extends Scan {
  /** Whether the source can be read only once, which rules out the screen. */
  readonly once: boolean
  close(): Promise<void>
}

/** What a scan takes from its caller, and not from the user. */
export interface ScanEnvironment
  extends Pick<TableEnvironment, 'env'>, Pick<FileOptions, 'strictEncoding'> {
  /** Where a topic starts if the options do not say. Default: its last 100 records. */
  readonly start?: Start
  readonly onNotice: NoticeListener
  /** Default: `long`, so that a number which a double would change stays a number. */
  readonly numberMode?: NumberMode
  /** Whether an Avro container stays one record, as for a caller that copies its bytes. Default: a record for each block. */
  readonly keepsContainersWhole?: boolean
  /** Gives up on connecting. */
  readonly signal?: AbortSignal | undefined
}

interface Opened extends Pick<OpenScan, 'source' | 'once' | 'close'>, Partial<TopicTablesOptions> {
  readonly fileKind?: FileSource['kind']
}

const NO_SCHEMAS: SchemaSource = () => Promise.resolve(undefined)

/** Opens the topics or the file that the options name. */
export async function openScan(
  given: ScanOptions,
  {
    start = { at: 'last', count: 100 },
    onNotice,
    signal,
    strictEncoding,
    keepsContainersWhole,
    numberMode = 'long',
    ...environment
  }: ScanEnvironment,
): Promise<OpenScan> {
  const plugins = await loadPlugins(given.plugin)
  const flags = readConfig(expandShorthands(given, plugins, onNotice), onNotice)
  const { file, option = {} } = flags
  if (file !== undefined && flags.topic?.length) throw wrongCall('name a topic or --file, not both')
  const { env } = { env: process.env, ...environment }
  const declared =
    flags.table !== undefined ||
    flags.format !== undefined ||
    'format' in option ||
    'value.format' in option
  // A registry's login says nothing of the format.
  const telling = Object.keys(option).filter(
    (key) => key.endsWith('.url') || key in splitRegistryOptions(option, plugins).rest,
  )
  const implied = declared
    ? undefined
    : [...formats, ...plugins].find(({ name }) => telling.some((key) => key.startsWith(`${name}.`)))
        ?.name
  const make = tableFactory(
    { ...flags, format: flags.format ?? implied },
    { ...environment, ...numberModeOption(numberMode), formats: plugins },
    onNotice,
  )
  const detectValue = !declared && implied === undefined
  // A capture may bring its own schemas, so a file needs no registry.
  const base = make(detectValue ? { format: 'json' } : {}, {
    schemaSource: file === undefined ? undefined : NO_SCHEMAS,
  })

  const ownStart =
    file === undefined && (flags.table !== undefined || 'scan.startup.mode' in base.options)
  const chosen: Start | undefined =
    flags.from !== undefined
      ? parseStart(flags.from)
      : flags.last !== undefined
        ? { at: 'last', count: flags.last }
        : ownStart
          ? base.source.from
          : undefined
  const until =
    flags.until !== undefined
      ? parseStop(flags.until)
      : file === undefined
        ? base.source.until
        : ({ at: 'end' } as const)
  if (flags.where !== undefined) base.where(flags.where)
  if (flags.select !== undefined) new Selection(flags.select).compile(base)
  for (const warning of base.warnings) onNotice(warning)

  const registry =
    base.registry ?? withPrefix(SHARED_REGISTRY_PREFIX, registryFromFlags(flags, plugins))
  // A table that was inferred from a capture has a blank to fill in, and the capture has the schemas.
  const hasUrl = Object.entries(registry).some(
    ([key, url]) => key.endsWith('.url') && !(file !== undefined && url.includes('<')),
  )
  const registryOptions = hasUrl
    ? readRegistryOptions(env ? substituteEnv(registry, env) : registry)
    : undefined
  const schemas =
    registryOptions && openRegistry(SHARED_REGISTRY_PREFIX, registryOptions, onNotice).schemas
  for (const text of describeOneWaySettings(registryOptions?.properties, 'reading')) onNotice(text)
  // A table whose format has a registry has told of these among its warnings.
  if (!base.registry)
    describeIdleSettings(registryOptions?.properties).forEach((text) => onNotice(text))
  for (const flag of idleFlags(
    flags,
    hasUrl,
    Object.keys(registry).some((key) => !key.endsWith('.url')),
  ))
    onNotice(flag)
  const splitsBlocks = !keepsContainersWhole && (detectValue || base.formats.value.syntax !== 'raw')
  const opened = await (file === undefined
    ? openTopics(base, onNotice, signal)
    : openFile(file, { ...flags, strictEncoding, splitsBlocks }, make, base, detectValue, schemas))
  if (flags.header !== undefined && opened.fileKind !== 'csv')
    onNotice('--header and --no-header have no effect, since this is no CSV file')
  const detect = {
    value: detectValue,
    key: flags.table === undefined && flags.columns === undefined && base.keyFormat === undefined,
  }
  return {
    ...opened,
    tables: new TopicTables({
      make,
      base,
      detect,
      schemas,
      formats: plugins,
      encoding: flags.encoding,
      numberMode,
      onNotice,
      ...opened,
    }),
    range: {
      from: chosen ?? (file === undefined ? start : { at: 'earliest' }),
      until,
      partitions: flags.partition === undefined ? undefined : [flags.partition].flat(),
    },
    startIsDefault: !chosen && file === undefined,
    searchFrom: chosen ?? { at: 'earliest' },
    where: flags.where,
    grep: flags.grep,
    select: flags.select,
    limit: flags.limit,
  }
}

/** Says which flags can have no effect on this read. */
function idleFlags(
  { file, brokers, property }: ScanOptions,
  hasUrl: boolean,
  hasRegistry: boolean,
): string[] {
  return [
    file !== undefined &&
      (brokers ?? (hasUrl ? undefined : property)) !== undefined &&
      '-b, -F and -X connect to nothing, since a file is read',
    hasRegistry && !hasUrl && "the registry's options have no effect without --registry",
  ].filter((line) => typeof line === 'string')
}

async function openTopics(
  base: Table,
  onNotice: NoticeListener,
  signal?: AbortSignal,
): Promise<Opened> {
  if (Array.isArray(base.source.topics) && base.source.topics.length === 0) {
    throw wrongCall('no topic was named', 'Try: rowtail tail orders -b host:9092')
  }
  const cluster = await connectCluster(base.properties, onNotice, signal)
  const source: Source = kafkaSource(cluster, base.properties['bootstrap.servers']!, base.source)
  return {
    source,
    once: false,
    sample: (topic) => newestRecords(cluster, topic),
    close: () => cluster.close(),
  }
}

async function openFile(
  path: string,
  flags: ScanOptions & Pick<FileOptions, 'strictEncoding' | 'splitsBlocks'>,
  make: TableFactory,
  draft: Table,
  detectValue: boolean,
  registry: SchemaLookup | undefined,
): Promise<Opened> {
  const physical = draft.schema?.columns.filter((column) => column.kind === 'physical')
  const delimiter =
    draft.options['csv.field-delimiter'] ?? draft.options['value.csv.field-delimiter']
  const source = await fileSource(path, {
    traits: detectValue ? undefined : draft.formats.value,
    encoding: flags.encoding,
    header: flags.header,
    strictEncoding: flags.strictEncoding,
    splitsBlocks: flags.splitsBlocks,
    ...columnHints(physical),
    delimiter: delimiter?.replace('\\t', '\t'),
  })
  const own: SchemaLookup | undefined = source.schemas
  const schemas: SchemaLookup | undefined = own
    ? async (...args) => (await own(...args)) ?? registry?.(...args)
    : registry
  const columns = physical ? undefined : source.names?.map((name) => ({ name, type: STRING }))
  const layout =
    source.guess?.format === draft.format &&
    delimiter === undefined &&
    !('value.format' in draft.options)
      ? source.guess.options
      : undefined
  const named: TableFactory = (more, changes) =>
    make({ ...layout, ...more }, { ...(columns && { columns }), ...changes })
  const base = named(detectValue ? { format: 'json' } : {}, { schemaSource: schemas })
  return {
    source,
    once: source.once,
    make: named,
    base,
    schemas,
    known: source.guess,
    fileKind: source.kind,
    close: () => Promise.resolve(source.close()),
  }
}
