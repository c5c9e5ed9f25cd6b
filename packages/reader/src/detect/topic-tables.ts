import {
  type Column,
  type Format,
  type KafkaRecord,
  limits,
  RowtailError,
  type SchemaSource,
} from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import { detectDelimiter } from '@rowtail/csv/internal'
import type { Guess } from '@rowtail/files'
import { csvGuess, plainGuess } from '@rowtail/files/internal'
import { formats, type Table } from '@rowtail/table'
import { untypedTwin } from '@rowtail/table/internal'
import type { NoticeListener, Options } from '../options/scan-options.js'
import type { TableFactory } from '../options/table-factory.js'
import type { TableChoice } from '../table-reader.js'
import { isBareNull } from '../bare-null.js'
import { prepareUnwrap, valueUnwrapper } from '../unwrap-value.js'
import { detectKeyFormat, detectValueFormat } from './detect-format.js'

export interface TopicTablesOptions {
  readonly make: TableFactory
  /** The table as the flags describe it. Where the format is to be detected, its format is a stand-in. */
  readonly base: Table
  readonly detect: { readonly value: boolean; readonly key: boolean }
  /** What a file says of its own format. */
  readonly known?: Guess | undefined
  readonly schemas?: SchemaSource | undefined
  /** More of a topic's records, where the first batch is too small to judge by. */
  readonly sample?: ((topic: string) => Promise<KafkaRecord[]>) | undefined
  /** The formats that plugins add. */
  readonly formats?: readonly Format[] | undefined
  /** Of values that are text and not UTF-8. */
  readonly encoding?: string | undefined
  readonly onNotice: NoticeListener
}

interface Choice {
  readonly table: Table
  /** Of the value's format. */
  readonly options: Options
  readonly label: string
  readonly value: Guess | undefined
  readonly key: Guess | undefined
  /** The parts of which the topic has shown none yet to judge by. */
  readonly awaits: readonly ('key' | 'value')[]
}

const ENOUGH = 20

/** Gives each topic its table, and detects the formats that the user left open. */
export class TopicTables implements TableChoice {
  readonly base: Table
  readonly schemas: SchemaSource | undefined
  private readonly twins = new Map<Table, Table | undefined>()
  /** Set by a screen, which takes the notices and shows bytes where a pipe would stop. */
  onScreen: ((remark: string) => void) | undefined
  private readonly options: TopicTablesOptions
  private readonly chosen = new Map<string, Choice>()
  private forced: Guess | undefined
  readonly unwrap: ReturnType<typeof valueUnwrapper>

  constructor(options: TopicTablesOptions) {
    this.options = options
    this.base = options.base
    this.schemas = options.schemas
    // Whoever asks for raw values is shown the bytes as they are.
    this.unwrap = valueUnwrapper(
      options.encoding,
      () => (this.forced?.format ?? this.base.format) === 'raw',
    )
  }

  get transcodes(): boolean {
    return this.options.encoding !== undefined
  }

  /** The formats in use, in words. */
  get label(): string {
    const labels = new Set([...this.chosen.values()].map(({ label }) => label))
    return (
      [...labels].join(', ') ||
      (this.forced?.label ??
        (this.options.detect.value ? 'detecting the format' : this.base.format))
    )
  }

  async choose(topic: string, batch: readonly KafkaRecord[]): Promise<Table> {
    const { detect, sample } = this.options
    if (!detect.value && !detect.key && !this.forced) return this.base
    const earlier = this.chosen.get(topic)
    if (earlier && !earlier.awaits.some((part) => batch.some((record) => record[part] !== null)))
      return earlier.table
    const choice = await this.detect(
      topic,
      !earlier && sample && batch.length < ENOUGH ? [...batch, ...(await sample(topic))] : batch,
    )
    this.chosen.set(topic, choice)
    return choice.table
  }

  /** The table for records that are wholly in another format than the one that was detected for their topic. */
  async stray(topic: string, records: readonly KafkaRecord[]): Promise<Table | undefined> {
    const { value: usual, key } = this.chosen.get(topic) ?? {}
    if (!this.options.detect.value || this.forced || !usual || this.options.known) return undefined
    const value = await detectValueFormat(this.opened(records), this.schemas)
    const family = (format: string): string =>
      /json$|cloudevents$/.test(format) ? 'json' : format.replace('debezium-', '')
    const framed = value?.format.endsWith('-confluent')
    if (!value || family(value.format) === family(usual.format)) return undefined
    // Among bytes and text, only a schema proves a format.
    if (framed ? !this.schemas : usual.format === 'raw' || /^(?:raw|csv)$/.test(value.format))
      return undefined
    if (!this.fits(value)) return undefined
    const { table } = this.build(value, key)
    await table.prepare(records)
    if (usual.format === 'raw' && table.inspect(records[0]!).failure) return undefined
    ;(this.onScreen ?? this.options.onNotice)(
      `some records of ${topic} are ${value.label}, and are read as that`,
    )
    return table
  }

  /** A sample as formats see it. It leaves out wrapped values that are damaged, or past the limit of a batch. */
  opened(records: readonly KafkaRecord[], isText = true): KafkaRecord[] {
    let room = limits.inflatedBatchBytes
    return records.flatMap((record) => {
      try {
        if (room <= 0) return []
        const inner = this.unwrap(record, isText)?.record
        room -= inner?.value?.length ?? 0
        return inner ?? record
      } catch (error) {
        if (error instanceof RowtailError) return []
        throw error
      }
    })
  }

  /** A topic's table again, with other columns and further options. */
  remake(topic: string, columns: readonly Column[], more: Options): Table {
    return this.options.make(
      { ...this.chosen.get(topic)?.options, ...more },
      { schemaSource: this.schemas, columns },
    )
  }

  /** A table without its columns, which shows the fields that messages really have. */
  untyped(table: Table): Table | undefined {
    if (!this.twins.has(table))
      this.twins.set(
        table,
        untypedTwin(table, {
          env: process.env,
          schemaSource: this.schemas,
          formats: this.options.formats,
        }),
      )
    return this.twins.get(table)
  }

  /** Moves on to the next format that the table can be read with. */
  cycle(): void {
    const now = this.forced?.label ?? this.label
    const all = [...formats, ...(this.options.formats ?? [])].flatMap(({ name }) =>
      name === 'csv' ? [...',;|\t'].map(csvGuess) : plainGuess(name),
    )
    const from = all.findLastIndex(({ label }) => now.startsWith(label)) + 1
    this.forced =
      [...all.slice(from), ...all.slice(0, from)].find((guess) => this.fits(guess)) ?? this.forced
    this.chosen.clear()
  }

  private fits(guess: Guess): boolean {
    try {
      return Boolean(this.build(guess, undefined))
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      return false
    }
  }

  private build(
    value: Guess | undefined,
    key: Guess | undefined,
  ): Pick<Choice, 'table' | 'options'> {
    const standIn: Options = this.options.detect.value ? { format: this.base.format } : {}
    const options = value ? { format: value.format, ...value.options } : standIn
    return {
      options,
      table: this.options.make(
        { ...options, ...(key && { 'key.format': key.format }) },
        { schemaSource: this.schemas, keyIsGuessed: key !== undefined },
      ),
    }
  }

  private async detect(topic: string, records: readonly KafkaRecord[]): Promise<Choice> {
    const { detect, known, base, schemas } = this.options
    const detecting = detect.value && !this.forced
    await prepareUnwrap(records)
    const earlier = this.chosen.get(topic)
    const sample = detecting && !earlier?.value ? this.opened(records) : records
    let value = detecting
      ? (earlier?.value ?? known ?? (await detectValueFormat(sample, schemas)))
      : this.forced
    // Several declared columns speak for CSV, even where its lines look like prose.
    if (detecting && value?.format === 'raw' && !this.fits(value)) {
      const { delimiter } =
        detectDelimiter(
          records.slice(0, 200).flatMap((record) => record.value ?? []),
          true,
        ) ?? {}
      if (delimiter) value = csvGuess(delimiter)
    }
    const key = detect.key ? await detectKeyFormat(records, schemas) : undefined
    if (value?.format.endsWith('-confluent') && !schemas) {
      const error = wrongCall(
        `${topic} is in Confluent's framing, and needs its schema registry`,
        'Add --registry http://host:8081, or --format raw to see the bytes.',
      )
      if (!this.onScreen) throw error
      this.onScreen(error.message.replace('\n', '. '))
      value = plainGuess('raw')
    }
    // Declared columns rule out bytes, so such messages fail as JSON, each with its cause.
    if (value && !this.fits(value)) value = undefined
    const label = `${value?.label ?? base.format}${key ? `, key ${key.label}` : ''}`
    if (!this.onScreen && (detecting ? value : key) && label !== earlier?.label)
      this.options.onNotice(
        `reading ${topic} as ${label}; ${detecting ? '--format' : '--key-format'} overrides this`,
      )
    if (value?.hint && !earlier) (this.onScreen ?? this.options.onNotice)(value.hint)
    const open = { key: detect.key, value: detecting && !value }
    return {
      ...this.build(value, key),
      label,
      value,
      key,
      awaits: (['key', 'value'] as const).filter(
        (part) =>
          open[part] &&
          (part === 'key'
            ? records.every(({ key }) => key === null)
            : sample.every((record) => !record.value?.length || isBareNull(record))),
      ),
    }
  }
}
