import { encodeUtf8, type Row, RowtailError, type Value } from '@rowtail/core'
import { isRow, numberModeOption } from '@rowtail/core/internal'
import { json, stringify } from '@rowtail/json'
import { fillTemplate, findField, type Lookup, lookupIn } from './template.js'

export interface InlongRouterOptions {
  /** `sink.multiple.format`: what the messages are. */
  readonly format: 'canal-json' | 'debezium-json'
  /** Where a message goes if the template cannot be filled in. */
  readonly topic: string
  /** A template, such as `${database}_${table}`. */
  readonly topicPattern?: string | undefined
  /** A template, or `PRIMARY_KEY`. */
  readonly partitionPattern?: string | undefined
}

/** A message and where it belongs. */
export interface RoutedMessage {
  readonly topic: string
  readonly value: Uint8Array | null
  /** For `rawHashPartition`. Where there is none, the default partitioner decides. */
  readonly partitionKey: string | undefined
}

const TOPIC_NAME = /^(?!\.\.?$)[\w.-]{1,249}$/

/** How InLong finds things in the messages of one `sink.multiple.format`. */
interface MessageLayout {
  /** The path of the list of key columns. */
  readonly keyNames: string
  /** The envelopes in a message, one for each row. */
  envelopes(message: Row): Row[]
  /** Where a template's variables are looked up, in order. */
  places(envelope: Row): (Value | undefined)[]
}

const LAYOUTS: Readonly<Record<InlongRouterOptions['format'], MessageLayout>> = {
  'canal-json': {
    keyNames: 'pkNames',
    envelopes: splitRows,
    places: (envelope) => [first(envelope.data) ?? first(envelope.old), envelope],
  },
  'debezium-json': {
    keyNames: 'source.pkNames',
    envelopes: (message) => [isRow(message.payload) ? message.payload : message],
    places: (envelope) => [envelope.after ?? envelope.before, envelope, sourceNames(envelope)],
  },
}

/** Routes whole change messages. A Canal message with several rows becomes one message for each. */
export function inlongRouter({
  format,
  topic,
  topicPattern,
  partitionPattern,
}: InlongRouterOptions): (message: Uint8Array | null) => RoutedMessage[] {
  const layout = LAYOUTS[format]
  // A message that is split is written again, and its numbers must come out as they went in.
  const { decode } = json({ ...numberModeOption('as-written') })
  const parse = (message: Uint8Array | null): Row | undefined => {
    try {
      return decode(message)[0]?.row
    } catch (error) {
      if (error instanceof RowtailError) return undefined
      throw error
    }
  }
  const partitionKeyOf = (root: Row, lookup: Lookup): string | undefined => {
    if (partitionPattern !== 'PRIMARY_KEY')
      return partitionPattern && fillTemplate(partitionPattern, lookup)
    const names = findField(root, layout.keyNames)
    return Array.isArray(names) && names.length > 0
      ? names.map((name) => (typeof name === 'string' ? lookup(name) : '') ?? '').join('')
      : undefined
  }

  return (value) => {
    const parsed = parse(value)
    if (!parsed) return [{ topic, value, partitionKey: undefined }]
    const roots = layout.envelopes(parsed)
    const lookups = roots.map((root) => lookupIn(layout.places(root)))
    const filled = topicPattern && fillTemplate(topicPattern, lookups[0]!)
    return roots.map((root, index) => ({
      topic: filled && TOPIC_NAME.test(filled) ? filled : topic,
      value: roots.length === 1 ? value : encodeUtf8(stringify(root)),
      partitionKey: partitionKeyOf(root, lookups[index]!),
    }))
  }
}

function first(list: Value | undefined): Value | undefined {
  return Array.isArray(list) ? list[0] : undefined
}

/** InLong's templates give Debezium's names by Canal's words. */
function sourceNames({ source }: Row): Value | undefined {
  return isRow(source)
    ? { ...source, ...(source.db !== undefined && { database: source.db }) }
    : undefined
}

function splitRows(message: Row): Row[] {
  const { data, old, ...rest } = message
  if (!Array.isArray(data) || data.length < 2) return [message]
  return data.map((row, index) => ({
    ...rest,
    data: [row],
    ...(Array.isArray(old) && index < old.length && { old: [old[index]!] }),
  }))
}
