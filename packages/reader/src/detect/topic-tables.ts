import {
  type Column,
  type Format,
  type KafkaRecord,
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
  readonly onNotice: NoticeListener
}

interface Choice {
  readonly table: Table
  /** Of the value's format. */
  readonly options: Options
  readonly label: string
  readonly value: Guess | undefined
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

  constructor(options: TopicTablesOptions) {
    this.options = options
    this.base = options.base
    this.schemas = options.schemas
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
    const options = { ...(value && { format: value.format, ...value.options }) }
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
    const earlier = this.chosen.get(topic)
    let value = detecting
      ? (earlier?.value ?? known ?? (await detectValueFormat(records, schemas)))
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
      awaits: (['key', 'value'] as const).filter(
        (part) => open[part] && records.every((record) => record[part] === null),
      ),
    }
  }
}
