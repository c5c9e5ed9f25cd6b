import {
  type Column,
  type Format,
  type KafkaRecord,
  RowtailError,
  type SchemaSource,
} from '@rowtail/core'
import { numberModeOption, type NumberMode, wrongCall } from '@rowtail/core/internal'
import { detectDelimiter } from '@rowtail/csv/internal'
import type { Guess } from '@rowtail/files'
import { csvGuess, plainGuess } from '@rowtail/files/internal'
import { rawFormat } from '@rowtail/raw'
import { formats, type Table } from '@rowtail/table'
import { findFormat, untypedTable, usesRegistry } from '@rowtail/table/internal'
import type { DecoderOptions } from '../decode/record-decoder.js'
import { prepareUnwrap, type Unwrap, unwrapSample, valueUnwrapper } from '../decode/unwrap-value.js'
import type { NoticeListener, Options } from '../options/scan-options.js'
import type { TableFactory } from '../options/table-factory.js'
import { detectKeys, detectValues, hasTellingValue } from './detect-format.js'

/** Hears what detection finds. */
export interface DetectionListener {
  /** Hears which formats were chosen for a topic. */
  onChoice(message: string): void
  /** Hears of another reading that may be the right one. */
  onRemark(message: string): void
  /** Hears why a topic cannot be read as what it is. Unless this throws, the topic is read as bytes. */
  onUnreadable(error: RowtailError): void
}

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
  /** That of the tables that `make` gives. */
  readonly numberMode?: NumberMode | undefined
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

/** A first batch with fewer records than this is too small to judge a topic by. */
const MIN_SAMPLE = 20

/** The formats that read the same bytes: those of JSON, or those of one type of schema. */
function familyOf(format: Format): string | Format {
  return format.syntax === 'json' ? format.syntax : (format.schemaType ?? format)
}

/** Gives each topic its table, and detects the formats that the user left open. */
export class TopicTables {
  readonly base: Table
  readonly schemas: SchemaSource | undefined
  /** The formats that plugins add. */
  readonly plugins: readonly Format[]
  private readonly options: TopicTablesOptions
  private readonly usualListener: DetectionListener
  private readonly unwrapAsText: Unwrap
  private readonly chosen = new Map<string, Choice>()
  /** The format that `cycle` has moved to. */
  private forced: Guess | undefined

  constructor(options: TopicTablesOptions) {
    const { onNotice, encoding } = options
    this.options = options
    this.base = options.base
    this.schemas = options.schemas
    this.plugins = options.formats ?? []
    this.unwrapAsText = valueUnwrapper({ isText: true, encoding })
    this.usualListener = {
      onChoice: onNotice,
      onRemark: onNotice,
      onUnreadable(error) {
        throw error
      },
    }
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

  /** The table for a topic, given its next batch. */
  async choose(
    topic: string,
    batch: readonly KafkaRecord[],
    listener: DetectionListener = this.usualListener,
  ): Promise<Table> {
    const { detect, sample } = this.options
    if (!detect.value && !detect.key && !this.forced) return this.base
    const earlier = this.chosen.get(topic)
    if (earlier && !earlier.awaits.some((part) => batch.some((record) => record[part] !== null)))
      return earlier.table
    const choice = await this.detect(
      topic,
      !earlier && sample && batch.length < MIN_SAMPLE
        ? [...batch, ...(await sample(topic))]
        : batch,
      listener,
    )
    this.chosen.set(topic, choice)
    return choice.table
  }

  /** The table for records that are wholly in another format than the one that was detected for their topic. */
  async otherFormatTable(
    topic: string,
    records: readonly KafkaRecord[],
    listener: DetectionListener = this.usualListener,
  ): Promise<Table | undefined> {
    const { value: usualGuess, key } = this.chosen.get(topic) ?? {}
    if (!this.detectsValues || !usualGuess || this.options.known) return undefined
    await prepareUnwrap(records)
    const sample = unwrapSample(records, this.unwrapAsText)
    const guess = await detectValues(sample, this.schemas, this.plugins)
    if (!guess) return undefined
    const usual = this.formatOf(usualGuess)
    const other = this.formatOf(guess)
    if (familyOf(other) === familyOf(usual)) return undefined
    // Among bytes and text, only a schema proves a format.
    const isProven = usesRegistry(other)
      ? this.schemas !== undefined
      : usual.syntax !== 'raw' && !other.needsColumns
    if (!isProven || !this.fits(guess)) return undefined
    const { table } = this.build(guess, key)
    await table.prepare(records)
    if (usual.syntax === 'raw' && table.inspect(records[0]!).failure) return undefined
    listener.onRemark(`some records of ${topic} are ${guess.label}, and are read as that`)
    return table
  }

  /** What the decode step needs to know beyond one of these tables. */
  decoderOptions(table: Table): DecoderOptions {
    return {
      encoding: this.options.encoding,
      isDetected: this.detectsValues,
      untypedTable: untypedTable(table, {
        ...numberModeOption(this.options.numberMode),
        env: process.env,
        schemaSource: this.schemas,
        formats: this.plugins,
      }),
    }
  }

  /** A topic's table again, with other columns and further options. */
  remake(topic: string, columns: readonly Column[], more: Options): Table {
    return this.options.make(
      { ...this.chosen.get(topic)?.options, ...more },
      { schemaSource: this.schemas, columns },
    )
  }

  /** Moves on to the next format that the table can be read with. */
  cycle(): void {
    const now = this.forced?.label ?? this.label
    const all = [...formats, ...this.plugins].flatMap((format) =>
      format.syntax === 'csv' && formats.includes(format)
        ? [...',;|\t'].map(csvGuess)
        : plainGuess(format.name),
    )
    const from = all.findLastIndex(({ label }) => now.startsWith(label)) + 1
    this.forced =
      [...all.slice(from), ...all.slice(0, from)].find((guess) => this.fits(guess)) ?? this.forced
    this.chosen.clear()
  }

  private get detectsValues(): boolean {
    return this.options.detect.value && !this.forced
  }

  private formatOf({ format }: Guess): Format {
    return findFormat(format, 'format', this.plugins)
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

  private async detect(
    topic: string,
    records: readonly KafkaRecord[],
    listener: DetectionListener,
  ): Promise<Choice> {
    const { detect, known, base, schemas } = this.options
    const { detectsValues, plugins } = this
    await prepareUnwrap(records)
    const earlier = this.chosen.get(topic)
    const sample =
      detectsValues && !earlier?.value ? unwrapSample(records, this.unwrapAsText) : records
    let value = detectsValues
      ? (earlier?.value ?? known ?? (await detectValues(sample, schemas, plugins)))
      : this.forced
    if (detectsValues && value && this.formatOf(value).syntax === 'raw' && !this.fits(value))
      value = csvForColumns(records) ?? value
    const key = detect.key ? await detectKeys(records, schemas, plugins) : undefined
    if (value && usesRegistry(this.formatOf(value)) && !schemas) {
      listener.onUnreadable(
        wrongCall(
          `${topic} is in Confluent's framing, and needs its schema registry`,
          'Add --registry http://host:8081, or --format raw to see the bytes.',
        ),
      )
      value = plainGuess(rawFormat.name)
    }
    // Declared columns rule out bytes, so such messages fail as JSON, each with its cause.
    if (value && !this.fits(value)) value = undefined
    const label = `${value?.label ?? base.format}${key ? `, key ${key.label}` : ''}`
    const flag = detectsValues ? '--format' : '--key-format'
    if ((detectsValues ? value : key) && label !== earlier?.label)
      listener.onChoice(`reading ${topic} as ${label}; ${flag} overrides this`)
    if (value?.hint && !earlier) listener.onRemark(value.hint)
    const awaits: ('key' | 'value')[] = []
    if (detect.key && records.every((record) => record.key === null)) awaits.push('key')
    if (detectsValues && !value && !sample.some(hasTellingValue)) awaits.push('value')
    return { ...this.build(value, key), label, value, key, awaits }
  }
}

/** Several declared columns speak for CSV, even where its lines look like prose. */
function csvForColumns(records: readonly KafkaRecord[]): Guess | undefined {
  const lines = records.slice(0, 200).flatMap((record) => record.value ?? [])
  const found = detectDelimiter(lines, true)
  return found && csvGuess(found.delimiter)
}
