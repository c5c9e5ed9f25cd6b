import { isConnectWrapper } from '@rowtail/connect-json/internal'
import {
  type Codec,
  type CodecOptions,
  type Columns,
  encodeUtf8,
  type Format,
  readUtf8,
  type Row,
  type RowOf,
  RowtailError,
  type Value,
} from '@rowtail/core'
import { isRow, numberModeOf, numberModeOption } from '@rowtail/core/internal'
import { json, stringify } from '@rowtail/json'
import { isMostlyEnvelopes } from '@rowtail/json/internal'
import { debeziumJson, debeziumJsonFormat } from './debezium-json.js'

const FORMAT = 'debezium-cloudevents'
const PREFIX = 'iodebezium'
/** An attribute's name has lost its underscores. */
const NAMES: Readonly<Record<string, string>> = { tsms: 'ts_ms', serverid: 'server_id' }

function isCloudEvent(value: Value | undefined): value is Row {
  return isRow(value) && 'specversion' in value && `${PREFIX}op` in value
}

/** A codec for Debezium's changes as structured CloudEvents with JSON data. */
export function debeziumCloudEvents<const C extends Columns | undefined = undefined>(
  given: CodecOptions<C> = {},
): Codec<RowOf<C>> {
  const { columns, onNotice } = given
  const inner = debeziumJson({
    ...numberModeOption(numberModeOf(given)),
    columns,
    acceptMissingBefore: true,
    onNotice: onNotice && ((notice) => notice.code !== 'SCHEMA_WRAPPER' && onNotice(notice)),
  })
  const plain = json()
  // As text, the rows keep every digit.
  const parts = json({ columns: 'data ROW<`schema` STRING, payload STRING>' })
  const whole = json({ columns: 'data STRING' })

  /** The same change in Debezium's own envelope. */
  function toEnvelope(bytes: Uint8Array | null): Uint8Array | null {
    if (!bytes) return null
    const event = plain.decode(bytes)[0]?.row
    if (!isCloudEvent(event))
      throw new RowtailError('MALFORMED_MESSAGE', `the message is no CloudEvent with '${PREFIX}op'`)
    if (event.data !== null && !isRow(event.data))
      throw new RowtailError('MALFORMED_MESSAGE', "the event's data is not a JSON object")
    const attributes = Object.entries(event)
      .filter(([name]) => name.startsWith(PREFIX))
      .map(([name, value]) => [name.slice(PREFIX.length), value] as const)
    const { op, ...source } = Object.fromEntries(
      attributes.map(([name, value]) => [Object.hasOwn(NAMES, name) ? NAMES[name]! : name, value]),
    )
    const time = Number(source.ts_ms)
    const head = stringify({
      op,
      source: { ...source, ts_ms: Number.isSafeInteger(time) ? time : null },
    }).slice(0, -1)
    const join = (images: Value | undefined): string =>
      head + (typeof images === 'string' && images !== '{}' ? `,${images.slice(1)}` : '}')
    if (!isConnectWrapper(event.data)) return encodeUtf8(join(whole.decode(bytes)[0]!.row.data))
    const { schema, payload } = parts.decode(bytes)[0]!.row.data as Row
    return encodeUtf8(`{"schema":${schema as string},"payload":${join(payload)}}`)
  }

  const codec: Codec = {
    format: FORMAT,
    columns: inner.columns,
    decode: (bytes) => inner.decode(toEnvelope(bytes)),
    decodeMessage: (bytes) => inner.decodeMessage(toEnvelope(bytes)),
    encode(change) {
      const envelope = readUtf8(inner.encode(change))
      const end = envelope.lastIndexOf(',"op":')
      return encodeUtf8(
        `{"specversion":"1.0","id":"${crypto.randomUUID()}","source":"/rowtail","type":"io.debezium.DataChangeEvent","${PREFIX}op":${envelope.slice(end + 6, -1)},"data":${envelope.slice(0, end)}}}`,
      )
    },
  }
  return codec as Codec<RowOf<C>>
}

/** The `debezium-cloudevents` format, for a table. */
export const debeziumCloudEventsFormat: Format = {
  name: FORMAT,
  changelog: true,
  options: {},
  metadata: debeziumJsonFormat.metadata,
  create: debeziumCloudEvents,
  syntax: 'json',
  detect: (sample) => isMostlyEnvelopes(sample, isCloudEvent),
}
