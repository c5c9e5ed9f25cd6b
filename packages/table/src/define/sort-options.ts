import type { Format } from '@rowtail/core'
import {
  checkNotRunTogether,
  didYouMean,
  isAddressName,
  isHarmless,
  keysOf,
  optionError,
  parseOption,
  readOptions,
} from '@rowtail/core/internal'
import { findFormat } from '../formats.js'
import {
  connectorKeys,
  type ConnectorOptions,
  connectorOptions,
  CONNECTORS,
  WITHOUT_EFFECT,
} from './connector-options.js'

export type Options = Readonly<Record<string, string>>

/** A format, with its options as its own codec spells them. */
export interface ChosenFormat {
  readonly format: Format
  readonly options: Record<string, string>
  /** What stands before the format's name in this table's options. */
  readonly prefix: string
}

/** A `WITH` clause, sorted by whom each option is for. */
export interface SortedOptions {
  readonly connector: ConnectorOptions
  readonly value: ChosenFormat
  readonly key: ChosenFormat | undefined
  /** For the Kafka client, without `properties.`. */
  readonly properties: Options
}

/** Their values are checked all the same. */
const TUNES_FLINK = ['scan.parallelism', 'sink.transaction-naming-strategy']

/** Checks every key and every value. */
export function sortOptions(
  options: Options,
  added: readonly Format[] | undefined,
  warn: (message: string) => void,
): SortedOptions {
  const connector = readOptions<ConnectorOptions>(connectorOptions, options)
  const own = connectorKeys(connector.connector)
  if (connector.format && (connector.valueFormat ?? connector.format) !== connector.format)
    warn("'value.format' has no effect beside 'format'")
  const choose = (name: string | undefined, prefix: string): ChosenFormat | undefined =>
    name === undefined
      ? undefined
      : { format: findFormat(name, `${prefix}format`, added), options: {}, prefix }
  const value = choose(connector.format, '') ?? choose(connector.valueFormat, 'value.')
  const key = choose(connector.keyFormat, 'key.')
  const chosen = [value, key].filter((format) => format !== undefined)

  const properties: Record<string, string> = {}
  for (const [name, text] of Object.entries(options)) {
    checkNotRunTogether(name, text)
    // InLong fills in the blanks of its patterns from each message.
    const blank = /\$\{(?!env:)[^{}]*\}/.exec(text)?.[0]
    const mayBeShown =
      own.includes(name) || isHarmless(name, text) || (isAddressName(name) && !text.includes('@'))
    if (
      blank &&
      !(connector.connector.endsWith('inlong') && name.endsWith('-pattern')) &&
      mayBeShown
    )
      warn(`${blank} in '${name}' is not filled in`)
    if (own.includes(name) && TUNES_FLINK.includes(name)) warn(`'${name}' has no effect here`)
    if (own.includes(name)) continue
    if (name.startsWith('properties.')) properties[name.slice('properties.'.length)] = text
    else if (WITHOUT_EFFECT.test(name)) warn(`'${name}' has no effect here`)
    else if (!chosen.some((format) => claim(format, name, text, warn)))
      throw unknownOption(name, connector, own, chosen)
  }
  if (!value)
    throw optionError(
      'format',
      'the table names no format',
      `Add '${own.includes('format') ? '' : 'value.'}format' = 'json'.`,
    )
  return { connector, value, key, properties }
}

/** Gives an option to a format if it is one of its own. */
function claim(
  { format, options, prefix }: ChosenFormat,
  name: string,
  text: string,
  warn: (message: string) => void,
): boolean {
  const [, written = '', bare = ''] = /^(key\.|value\.)?(.*)$/s.exec(name)!
  if ((written === 'key.') !== (prefix === 'key.') || !bare.startsWith(`${format.name}.`))
    return false
  const key = bare.slice(format.name.length + 1)
  const declaration = Object.values(format.options).find((candidate) =>
    keysOf({ candidate }).includes(key),
  )
  if (declaration) parseOption(declaration, name, text)
  else if (!(key.startsWith('properties.') && 'properties' in format.options)) return false
  if (written !== prefix) warn(`Flink would need '${prefix}${bare}' in place of '${name}'`)
  options[bare] = text
  return true
}

function unknownOption(
  name: string,
  { connector }: ConnectorOptions,
  own: readonly string[],
  chosen: readonly ChosenFormat[],
): Error {
  const elsewhere = CONNECTORS.find((other) => connectorKeys(other).includes(name))
  if (elsewhere) {
    const hint =
      name === 'format' ? "Use 'key.format' and 'value.format'." : `It belongs to '${elsewhere}'.`
    return optionError(name, `the ${connector} connector has no option '${name}'`, hint)
  }
  const ofFormats = chosen.flatMap(({ format, prefix }) =>
    keysOf(format.options).map((key) => `${prefix}${format.name}.${key}`),
  )
  const known = [...own, ...ofFormats, 'properties.bootstrap.servers', 'properties.group.id']
  const hint = /^(?:bootstrap|group|security|sasl|ssl|auto|isolation)\./.test(name)
    ? `Did you mean 'properties.${name}'?`
    : didYouMean(name, known)
  return optionError(name, `unknown option '${name}'`, hint)
}
