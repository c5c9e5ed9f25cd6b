import type {
  Change,
  ChangeInput,
  Column,
  Format,
  KafkaRecord,
  OutgoingRecord,
  RecordContext,
  RowtailError,
} from '@rowtail/core'
import { toKafkaRecord } from '@rowtail/metadata'
import type { Formula, TableSchema } from '@rowtail/sql'
import type { DecodedRecord } from './decoded-record.js'
import type { Connector } from './define/connector-options.js'
import type { TableDefinition, TableEnvironment } from './define/definition.js'
import { planTable } from './define/plan.js'
import { registrySetting } from './define/registry-keys.js'
import type { SinkSettings } from './define/sink-settings.js'
import type { Options, SortedOptions } from './define/sort-options.js'
import type { SourceSettings } from './define/source-settings.js'
import { compileRecordReader, NoticeCollector } from './read/record-reader.js'
import { addSkimmer } from './read/skim-records.js'
import { createStream, type TableStream } from './read/table-stream.js'
import { type ChangeFilter, compileWhere } from './read/where.js'
import { setKeyCodec } from './write/key-encoder.js'
import { compileRecordWriter, writableColumns } from './write/record-writer.js'

/** A validated Kafka table. */
export interface Table {
  readonly name: string | undefined
  readonly connector: Connector
  readonly format: string
  readonly keyFormat: string | undefined
  /** The formats that those two name, which say what they are like. */
  readonly formats: { readonly value: Format; readonly key: Format | undefined }
  /** The columns as they were declared, with the primary key and the watermark. */
  readonly schema: TableSchema | undefined
  /** The columns of its rows. */
  readonly columns: readonly Column[] | undefined
  /** The columns that the record's key holds. */
  readonly keyFields: readonly string[]
  /** Whether its rows include updates and deletes. */
  readonly changelog: boolean
  /** The `WITH` options as they were written. */
  readonly options: Options
  /** For the Kafka client: the `properties.*` options, and Flink's Kerberos settings. */
  readonly properties: Options
  /** The settings of the registry that its formats use, as `avro-confluent` spells them. */
  readonly registry: Options | undefined
  readonly timeZone: string
  readonly source: SourceSettings
  readonly sink: SinkSettings
  /** What was accepted, but is worth knowing. */
  readonly warnings: readonly string[]
  /** Fetches the schemas that these records need. It gives no promise if all are known. */
  prepare(this: void, records: readonly KafkaRecord[]): Promise<unknown> | undefined
  /** The changes in one record. An upsert is `+U`, and its tombstone is a `-D` that holds the key. */
  decode(this: void, record: KafkaRecord): Change[]
  /** The same, with all else that is known of the record. A failure is a result, not an exception. */
  inspect(this: void, record: KafkaRecord): DecodedRecord
  /** The columns that a row to be written holds: all but the computed and the `VIRTUAL` ones. */
  readonly writableColumns: readonly Column[] | undefined
  /** Registers the schemas that `encode` writes. Await it once, where a format has a registry. */
  prepareEncode(this: void): Promise<void>
  /** The record for one change, without a partition. In an upsert table, `-U` and `-D` are tombstones. */
  encode(this: void, change: ChangeInput): OutgoingRecord
  /** Starts a read that remembers rows by key and follows the watermark. */
  stream(this: void): TableStream
  /** `onUnsuited` hears why the condition did not suit a row's undeclared values, and was NULL. */
  where(
    this: void,
    condition: string | Formula,
    onUnsuited: (error: RowtailError) => void,
  ): ChangeFilter
  /** Compiles a SQL condition over the columns, the Kafka metadata, `key`, `schema`, `kind` and `late`. */
  where(this: void, condition: string | Formula): ChangeFilter
}

/** A codec's `prepare`, which may want to know whose messages these are. */
type Prepare = (
  messages: Iterable<Uint8Array | null>,
  record: RecordContext,
) => Promise<void> | undefined

/** Makes a table from its parts. */
export function createTable(
  definition: TableDefinition,
  environment: TableEnvironment = {},
): Table {
  return buildTable(definition, environment, false)
}

/** `strict` holds a definition to what Flink demands of a `CREATE TABLE`. */
export function buildTable(
  definition: TableDefinition,
  environment: TableEnvironment,
  strict: boolean,
): Table {
  const collector = new NoticeCollector()
  const plan = planTable(definition, environment, strict, (notice) => collector.add(notice))
  const { keyCodec, valueCodec, sorted } = plan
  const read = compileRecordReader(plan, collector)
  const inspect: Table['inspect'] = (record) => read(asRecord(record))
  // A table that is only read may have metadata columns that could not be written.
  let encode: Table['encode'] | undefined
  const kerberos = Object.entries(plan.settings).filter(([key]) =>
    key.startsWith('security.kerberos.'),
  )
  const table: Table = {
    name: definition.name,
    connector: sorted.connector.connector,
    format: valueCodec.format,
    keyFormat: keyCodec?.format,
    formats: { value: sorted.value.format, key: sorted.key?.format },
    schema: plan.schema,
    columns: plan.columns,
    keyFields: plan.keyFields,
    changelog: plan.upsert || sorted.value.format.changelog,
    options: definition.options,
    properties: { ...Object.fromEntries(kerberos), ...sorted.properties },
    registry: registryOptions(sorted),
    timeZone: plan.timeZone ?? 'UTC',
    source: plan.source,
    sink: plan.sink,
    warnings: plan.warnings,
    prepare(given) {
      if (!keyCodec?.prepare && !valueCodec.prepare) return undefined
      const records = given.map(asRecord)
      const pending = [...new Set(records.map(({ topic }) => topic))].flatMap((topic) => {
        const own = records.filter((record) => record.topic === topic)
        return (['key', 'value'] as const).flatMap((part) => {
          const prepare: Prepare | undefined = (part === 'key' ? keyCodec : valueCodec)?.prepare
          if (!prepare) return []
          // A header may name the schema, so a record with headers is its own context.
          const plain = own.flatMap((record) => (record.headers?.length ? [] : record[part]))
          return [
            prepare(plain, { topic, headers: [], part }),
            ...own.map(({ headers, [part]: bytes }) =>
              headers?.length ? prepare([bytes], { topic, headers, part }) : undefined,
            ),
          ].filter((loading) => loading !== undefined)
        })
      })
      return pending.length > 0 ? Promise.all(pending) : undefined
    },
    decode(record) {
      const { changes, notices, failure } = inspect(record)
      if (failure) throw failure.error
      for (const notice of notices) environment.onNotice?.(notice)
      return changes as Change[]
    },
    inspect,
    writableColumns: writableColumns(plan),
    async prepareEncode() {
      encode ??= compileRecordWriter(plan)
      await Promise.all([keyCodec?.prepareEncode?.(), valueCodec.prepareEncode?.()])
    },
    encode: (change) => (encode ??= compileRecordWriter(plan))(change),
    stream: () => createStream(plan, inspect),
    where: (condition, onUnsuited?: (error: RowtailError) => void) =>
      compileWhere(
        condition,
        plan.columns,
        {
          timeZone: plan.timeZone,
          onUnsuited: typeof onUnsuited === 'function' ? onUnsuited : undefined,
        },
        plan.keyIsBare,
      ),
  }
  addSkimmer(table, plan, collector)
  if (keyCodec) setKeyCodec(table, keyCodec)
  return table
}

/** JavaScript callers hand over what their own client gave them. */
function asRecord(record: KafkaRecord): KafkaRecord {
  const { offset, headers } = record
  const ours = typeof offset === 'bigint' && !(headers instanceof Map)
  return ours || (offset === undefined && !('message' in record)) ? record : toKafkaRecord(record)
}

function registryOptions({ value, key }: SortedOptions): Options | undefined {
  const chosen = key ? [key.format, value.format] : [value.format]
  const entries = Object.entries({ ...key?.options, ...value.options }).flatMap(([name, text]) => {
    const setting = registrySetting(name, chosen)
    return setting === undefined ? [] : [[`avro-confluent.${setting}`, text] as const]
  })
  return entries.some(([name]) => name.endsWith('url')) ? Object.fromEntries(entries) : undefined
}
