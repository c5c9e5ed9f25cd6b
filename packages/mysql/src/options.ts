import { booleanOption, choiceOption, type OptionDeclarations, textOption } from '@rowtail/core'
import {
  conflictingOptions,
  countOption,
  didYouMean,
  durationOption,
  keysOf,
  optionError,
  readOptions,
  secretOption,
  timeZone,
} from '@rowtail/core/internal'

const MODES = [
  'initial',
  'snapshot',
  'earliest-offset',
  'latest-offset',
  'specific-offset',
  'timestamp',
] as const
const SSL_MODES = ['DISABLED', 'PREFERRED', 'REQUIRED', 'VERIFY_CA', 'VERIFY_IDENTITY'] as const

/** The options of Flink CDC's `mysql` source. */
export interface MysqlSettings {
  readonly hostname: string
  readonly port: number
  readonly username: string
  readonly password: string
  readonly tables: string
  readonly excluded: string | undefined
  readonly serverId: number | undefined
  readonly timeZone: string | undefined
  readonly mode: (typeof MODES)[number]
  readonly file: string | undefined
  readonly offset: number | undefined
  readonly gtids: string | undefined
  readonly timestamp: number | undefined
  readonly pageSize: number
  readonly keyColumns: string | undefined
  readonly connectTimeout: number
  readonly retries: number | undefined
  readonly heartbeat: number
  readonly schemaChanges: boolean
  readonly snapshotsNewTables: boolean
  readonly followsNewTables: boolean
  readonly tinyintAsBoolean: boolean
  readonly compactJson: boolean
  readonly metadata: 'op_ts' | undefined
  readonly comments: boolean
  readonly useSsl: boolean | undefined
  readonly sslMode: (typeof SSL_MODES)[number] | undefined
  readonly fetchesPublicKey: boolean
}

export const declarations: OptionDeclarations<Partial<MysqlSettings>> = {
  hostname: textOption('hostname'),
  port: countOption('port', 3306),
  username: textOption('username'),
  password: secretOption('password'),
  tables: textOption('tables'),
  excluded: textOption('tables.exclude'),
  serverId: {
    key: 'server-id',
    default: undefined,
    takes: 'a number or a range such as 5401-5404',
    parse: (given) =>
      Number(/^\s*([1-9]\d{0,8}|[1-3]\d{9})(?:\s*-\s*\d+)?\s*$/.exec(String(given))?.[1]) ||
      undefined,
  },
  timeZone: textOption('server-time-zone'),
  mode: choiceOption('scan.startup.mode', MODES, 'initial'),
  file: textOption('scan.startup.specific-offset.file'),
  offset: countOption('scan.startup.specific-offset.pos', undefined, 0),
  gtids: textOption('scan.startup.specific-offset.gtid-set'),
  timestamp: countOption('scan.startup.timestamp-millis', undefined, 0),
  pageSize: countOption('scan.incremental.snapshot.chunk.size', 8096, 2),
  keyColumns: textOption('scan.incremental.snapshot.chunk.key-column'),
  connectTimeout: durationOption('connect.timeout', 30_000),
  retries: countOption('connect.max-retries'),
  heartbeat: durationOption('heartbeat.interval', 30_000),
  schemaChanges: booleanOption('schema-change.enabled', true),
  snapshotsNewTables: booleanOption('scan.newly-added-table.enabled', false),
  followsNewTables: booleanOption('scan.binlog.newly-added-table.enabled', false),
  tinyintAsBoolean: booleanOption('treat-tinyint1-as-boolean.enabled', true),
  compactJson: booleanOption('use.legacy.json.format', true),
  metadata: choiceOption('metadata.list', ['op_ts']),
  comments: booleanOption('include-comments.enabled', false),
  useSsl: booleanOption('jdbc.properties.useSSL'),
  sslMode: choiceOption('jdbc.properties.sslMode', SSL_MODES),
  fetchesPublicKey: booleanOption('jdbc.properties.allowPublicKeyRetrieval', false),
}

/** These tune Flink's parallel readers or Connector/J. */
const IDLE =
  /^(?:scan\.snapshot\.fetch\.size|connection\.pool\.size|chunk-meta\.group\.size|(?:chunk|split)-key\.even-distribution\.factor\.(?:upper|lower)-bound|scan\.incremental\.(?:close-idle-reader\.enabled|snapshot\.(?:backfill\.skip|unbounded-chunk-first\.enabled))|jdbc\.properties\..*)$/
const ONLY_OFF =
  /^scan\.(?:startup\.specific-offset\.skip-(?:events|rows)|parse\.online\.schema\.changes\.enabled)$/
const REFUSED = /^debezium\.|^jdbc\.properties\..*(?:ssl|tls|certificate|store)/i

export function readSettings(
  given: Readonly<Record<string, string>>,
  onNotice: (message: string) => void,
): MysqlSettings {
  const known = keysOf(declarations)
  for (const key of Object.keys(given).filter((own) => !known.includes(own))) {
    if (REFUSED.test(key) || (ONLY_OFF.test(key) && !/^(?:0|false)$/i.test(given[key]!)))
      throw optionError(
        key,
        `the source's '${key}' is not supported`,
        key.startsWith('jdbc')
          ? "Use 'jdbc.properties.sslMode', and NODE_EXTRA_CA_CERTS for your own authority."
          : 'Remove it.',
      )
    if (IDLE.test(key)) onNotice(`the source's '${key}' has no effect here`)
    else if (!ONLY_OFF.test(key))
      throw optionError(key, `the source has no option '${key}'`, didYouMean(key, known))
  }
  const settings = readOptions<MysqlSettings>(declarations, given)
  const { mode, file, offset, gtids } = settings
  const needed: (keyof MysqlSettings)[] = ['hostname', 'username', 'password', 'tables']
  const ofMode: (keyof MysqlSettings)[] =
    mode === 'timestamp'
      ? ['timestamp']
      : mode !== 'specific-offset'
        ? []
        : gtids === undefined
          ? ['file', 'offset']
          : ['gtids']
  for (const name of [...needed, ...ofMode])
    if (settings[name] === undefined)
      throw optionError(declarations[name].key, `the source has no '${declarations[name].key}'`)
  for (const [name, value] of Object.entries({
    file,
    offset,
    gtids,
    timestamp: settings.timestamp,
  }) as [keyof MysqlSettings, unknown][])
    if (value !== undefined && !ofMode.includes(name))
      onNotice(`the source's '${declarations[name].key}' has no effect with this startup mode`)
  if (settings.port > 65_535) throw optionError('port', "'port' takes a number up to 65535")
  if (settings.snapshotsNewTables && settings.followsNewTables)
    throw conflictingOptions(declarations.snapshotsNewTables.key, declarations.followsNewTables.key)
  // Every session reads in UTC, so the server's zone changes no value.
  if (settings.timeZone !== undefined) timeZone(settings.timeZone)
  return settings
}
