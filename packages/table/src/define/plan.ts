import { type Codec, type Column, type Notice, type Row, RowtailError } from '@rowtail/core'
import {
  didYouMean,
  durationOption,
  formatShape,
  momentOf,
  numberModeOf,
  numberModeOption,
  writeSettingsOf,
  writeSettingsOption,
  parseOption,
  timeZone,
  toEpochMillis,
} from '@rowtail/core/internal'
import { describeIdleSettings, propertiesAmong } from '@rowtail/registry/internal'
import { compileExpression, rowScope, type TableSchema } from '@rowtail/sql'
import { hasOption, takesExactNumbers, usesRegistry } from '../formats.js'
import { keyFormats } from '../key-formats.js'
import { schemaOf, type TableDefinition, type TableEnvironment } from './definition.js'
import { deriveColumns, type DerivedColumn } from './derived-columns.js'
import { guardCodec } from './guard-codec.js'
import { project, type Projection } from './projection.js'
import { type SinkSettings, sinkSettings } from './sink-settings.js'
import { type ChosenFormat, type Options, type SortedOptions, sortOptions } from './sort-options.js'
import { type SourceSettings, sourceSettings } from './source-settings.js'
import { substituteEnv } from './substitute-env.js'

/** How a table's watermark follows from its rows, in epoch milliseconds. */
export interface WatermarkPlan {
  readonly eventTime: (row: Row) => number | undefined
  readonly watermark: (row: Row) => number | undefined
  /** Whether the times are instants, and not clock readings. */
  readonly instant: boolean
  /** 0 is never. */
  readonly idleTimeout: number
}

/** A definition that has passed every check, with its codecs. */
export interface TablePlan extends Projection {
  readonly schema: TableSchema | undefined
  readonly sorted: SortedOptions
  readonly settings: Options
  readonly timeZone: string | undefined
  readonly upsert: boolean
  /** Every column, in the table's order. */
  readonly columns: readonly Column[] | undefined
  readonly derived: readonly DerivedColumn[]
  readonly keyIsGuessed: boolean
  /** Whether the key is one value, and not a row. */
  readonly keyIsBare: boolean
  readonly keyCodec: Codec | undefined
  readonly valueCodec: Codec
  readonly watermark: WatermarkPlan | undefined
  readonly source: SourceSettings
  readonly sink: SinkSettings
  readonly warnings: readonly string[]
}

export function planTable(
  definition: TableDefinition,
  environment: TableEnvironment,
  strict: boolean,
  onNotice: (notice: Notice) => void,
): TablePlan {
  const {
    env,
    formats,
    schemaSource,
    unknownFunctions = 'null',
    keyIsGuessed = false,
  } = environment
  const numberMode = numberModeOf(environment)
  const warnings: string[] = []
  const warn = (message: string): void => void warnings.push(message)
  const resolve = (options: Options = {}): Options => (env ? substituteEnv(options, env) : options)
  const settings = resolve(definition.settings)
  const zone = settings['table.local-time-zone']?.replace(/^default$/, 'UTC')
  timeZone(zone)

  const schema = schemaOf(definition.columns)
  const sorted = sortOptions(resolve(definition.options), formats, warn)
  const { connector, key, value, properties } = sorted
  const projection = project(schema, sorted, strict)
  const source = sourceSettings(connector, properties, warn)
  const onUnknownFunction =
    unknownFunctions === 'null'
      ? (column: string, name: string) =>
          warn(`the column ${column} is NULL, since Rowtail has no function ${name}`)
      : undefined
  const derived = schema
    ? deriveColumns(schema, { format: value.format, timeZone: zone, onUnknownFunction, onNotice })
    : []
  const columns = schema?.columns.map(({ name, ...column }) => ({
    name,
    type:
      column.kind === 'computed' ? derived.find((other) => other.name === name)!.type : column.type,
  }))

  const createCodec = (
    { format, options }: ChosenFormat,
    half: 'key' | 'value',
    declared: readonly Column[] | undefined,
  ): Codec => {
    const [topic, ...others] = source.topics instanceof RegExp ? [] : source.topics
    const subject = usesRegistry(format) &&
      hasOption(format, 'subject') &&
      topic &&
      others.length === 0 && { [`${format.name}.subject`]: `${topic}-${half}` }
    if (usesRegistry(format))
      for (const message of describeIdleSettings(propertiesAmong(format.name, options)))
        if (!warnings.includes(message)) warnings.push(message)
    const codec = format.create({
      ...numberModeOption(takesExactNumbers(format) ? numberMode : undefined),
      ...writeSettingsOption({
        ...writeSettingsOf(environment),
        topic: others.length === 0 ? topic : undefined,
        part: half,
      }),
      ...subject,
      ...options,
      columns: declared,
      onNotice,
      schemaSource,
    })
    return formats?.includes(format) ? guardCodec(codec, format) : codec
  }
  return {
    ...projection,
    schema,
    sorted,
    settings,
    timeZone: zone,
    upsert: connector.connector.startsWith('upsert'),
    columns,
    derived,
    keyIsGuessed,
    keyIsBare:
      key !== undefined && keyFormats.includes(key.format) && Object.keys(key.options).length === 0,
    keyCodec: key && createCodec(key, 'key', projection.keyColumns),
    valueCodec: createCodec(value, 'value', projection.valueColumns),
    watermark:
      schema?.watermark &&
      planWatermark(
        schema.watermark,
        columns!,
        zone,
        connector.idleTimeout ?? idleTimeout(settings),
        warn,
      ),
    source,
    sink: sinkSettings(connector, value.format),
    warnings,
  }
}

function idleTimeout(settings: Options): number {
  const key = 'table.exec.source.idle-timeout'
  return parseOption(durationOption(key), key, settings[key] ?? '0')!
}

function planWatermark(
  { column, formula }: NonNullable<TableSchema['watermark']>,
  columns: readonly Column[],
  zone: string | undefined,
  idleTimeout: number,
  warn: (message: string) => void,
): WatermarkPlan | undefined {
  const type = columns.find(({ name }) => name === column)?.type
  if (!type) {
    throw new RowtailError('INVALID_SQL', `the watermark is for '${column}', which is no column`, {
      hint: didYouMean(
        column,
        columns.map(({ name }) => name),
      ),
    })
  }
  if (type.kind === 'NULL') return undefined
  if (type.kind !== 'TIMESTAMP' && type.kind !== 'TIMESTAMP_LTZ') {
    throw new RowtailError(
      'INVALID_SQL',
      `a watermark needs a timestamp, not ${formatShape(type)}`,
      { column, hint: 'Compute one with TO_TIMESTAMP_LTZ or TO_TIMESTAMP.' },
    )
  }
  if (type.precision > 3)
    warn(
      `Flink allows a watermark on a precision of at most 3, and ${column} has ${type.precision}`,
    )
  const onUnknownFunction = (name: string): void =>
    warn(`there is no watermark, since Rowtail has no function ${name}`)
  const { evaluate } = compileExpression(formula, rowScope(columns), {
    type,
    timeZone: zone,
    onUnknownFunction,
  })
  const millis = (value: unknown): number | undefined =>
    typeof value === 'string' ? toEpochMillis(momentOf(value)) : undefined
  return {
    eventTime: (row) => millis(row[column]),
    watermark: (row) => millis(evaluate(row)),
    instant: type.kind === 'TIMESTAMP_LTZ',
    idleTimeout,
  }
}
