import { booleanOption, choiceOption, type OptionDeclarations, textOption } from '@rowtail/core'
import { didYouMean, keysOf, optionError, readOptions } from '@rowtail/core/internal'

/** The `sink` block of a pipeline, without its `type`, `name` and delivery settings. */
export interface SinkBlock {
  readonly topic: string | undefined
  readonly mapping: string
  readonly strategy: 'all-to-zero' | 'hash-by-key'
  readonly keyFormat: 'json' | 'csv'
  readonly valueFormat: 'debezium-json' | 'canal-json'
  readonly includeSchema: boolean
  readonly tableHeaders: boolean
  readonly customHeaders: string
  readonly include: string | undefined
  readonly exclude: string | undefined
}

export const declarations: OptionDeclarations<Partial<SinkBlock>> = {
  topic: textOption('topic'),
  mapping: textOption('sink.tableId-to-topic.mapping', ''),
  strategy: choiceOption('partition.strategy', ['all-to-zero', 'hash-by-key'], 'all-to-zero'),
  keyFormat: choiceOption('key.format', ['json', 'csv'], 'json'),
  valueFormat: choiceOption('value.format', ['debezium-json', 'canal-json'], 'debezium-json'),
  includeSchema: booleanOption('debezium-json.include-schema.enabled', false),
  tableHeaders: booleanOption('sink.add-tableId-to-header-enabled', false),
  customHeaders: textOption('sink.custom-header', ''),
  include: textOption('include.schema.changes'),
  exclude: textOption('exclude.schema.changes'),
}

type Options = Readonly<Record<string, string>>

export function readSinkBlock(options: Options): SinkBlock {
  const block = readOptions<SinkBlock>(declarations, options)
  const known = keysOf(declarations)
  const prefixes = ['properties', block.keyFormat, block.valueFormat]
  const unknown = Object.keys(options).find(
    (key) => !known.includes(key) && !prefixes.some((prefix) => key.startsWith(`${prefix}.`)),
  )
  if (unknown !== undefined)
    throw optionError(unknown, `the sink has no option '${unknown}'`, didYouMean(unknown, known))
  return block
}

/** The options of one format, as the JSON encoder spells them. */
export function encoderOptions(options: Options, format: string): Record<`json.${string}`, string> {
  const own = Object.entries(options).filter(
    ([key]) => key.startsWith(`${format}.`) && !keysOf(declarations).includes(key),
  )
  return Object.fromEntries(own.map(([key, text]) => [`json${key.slice(format.length)}`, text]))
}
