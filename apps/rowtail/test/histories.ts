// Random histories of one table, as each CDC producer would write them, beside a plain model of the table.
import { connectJson } from '@rowtail/connect-json'
import { formats } from '@rowtail/table'
import { seededRows } from '@rowtail/testing'
import fc from 'fast-check'

const BASE = 'id BIGINT, name STRING, total DECIMAL(10,2), seen TIMESTAMP(3)'
export const COLUMNS = `${BASE}, extra INT`
const TOAST = '__debezium_unavailable_value'
const text = (value) =>
  Buffer.from(JSON.stringify(value, (_, item) => (typeof item === 'bigint' ? Number(item) : item)))

const step = fc.record({
  // Each is drawn as often as it is listed.
  action: fc.constantFrom(
    ...'insert insert insert insert update update update move delete delete truncate alter'.split(
      ' ',
    ),
  ),
  pick: fc.nat(),
  id: fc.bigInt(0n, 12n),
  field: fc.constantFrom('name', 'total', 'seen', 'extra'),
})
const history = fc.record({
  seed: fc.nat(1e6),
  keyed: fc.constantFrom(true, true, false),
  /** Whether the producer leaves out what it can: old rows, unchanged columns and large values. */
  sparse: fc.boolean(),
  partitions: fc.constantFrom(1, 3),
  steps: fc.array(step, { minLength: 5, maxLength: 40, size: 'max' }),
})

/** Plays the steps on an array of rows, and gives it with the events that a database would log. */
function play({ seed, keyed, steps }, truncates) {
  const values = seededRows(COLUMNS, { seed, count: keyed ? 50 : 3, nullRate: 0.2 })
  let [rows, altered] = [[], false]
  const events = steps.flatMap(({ action, pick, id, field }) => {
    const fresh = { ...values[pick % values.length], id: keyed ? id : id % 2n }
    if (!altered) fresh.extra = null
    const before = rows[pick % rows.length]
    const taken = keyed && rows.some((row) => row.id === id)
    if (action === 'alter') altered = true
    if (action === 'truncate' && truncates) return ((rows = []), { truncate: true, altered })
    if (action === 'insert' && !taken) return (rows.push(fresh), { after: fresh, altered })
    if (!before || !/update|move|delete/.test(action) || (action === 'move' && taken)) return []
    const after =
      action === 'delete'
        ? undefined
        : { ...before, ...(action === 'move' ? { id: fresh.id } : { [field]: fresh[field] }) }
    rows = rows.flatMap((row) => (row === before ? (after ?? []) : row))
    return { before, after, altered }
  })
  return { rows, events }
}

const ORIGIN = { database: 'shop', table: 'items' }
const wrappedKey = (id, altered) =>
  connectJson({ columns: `id ${altered ? 'BIGINT' : 'INT'}` }).encode({ row: { id } })

/** Debezium splits a changed key into a delete and an insert, and may leave out the old row. */
function debezium(encode, { tombstones = true, keyOf = wrappedKey } = {}) {
  return ({ before, after, altered }, { keyed, sparse }) => {
    if (!keyed) return [{ value: encode({ before, after }, altered) }]
    const toasted =
      sparse && before && after && before.name === after.name && after.name !== null
        ? { ...after, name: TOAST }
        : after
    const record = ({ id }, images, headers) => ({
      id,
      key: keyOf(id, altered),
      value: images && encode(images, altered),
      headers,
    })
    const remove = (headers) => [
      record(before, { before: sparse ? { id: before.id } : before }, headers),
      ...(tombstones ? [record(before, null, headers)] : []),
    ]
    if (!after) return remove()
    if (!before || before.id === after.id)
      return [record(after, { before, after: toasted, lone: sparse && before })]
    const header = (key, { id }) => [{ key: `__debezium.${key}`, value: text({ id }) }]
    return [
      ...remove(header('newkey', after)),
      record(after, { after: toasted }, header('oldkey', before)),
    ]
  }
}

/** Each producer's records for an event, and its message for a truncate if it has one. */
export async function producers(url) {
  const codecs = async (name, options) => {
    const format = formats.find((candidate) => candidate.name === name)
    const made = [BASE, COLUMNS].map((columns) => format.create({ columns, ...options }))
    for (const codec of made) await codec.prepareEncodeEnvelope?.()
    return (images, altered) => made[Number(altered)].encodeEnvelope({ ...ORIGIN, ...images })
  }
  const edited = (bytes, edit) => Buffer.from(edit(bytes.toString()))
  const debeziumJson = async (options) => {
    const encode = await codecs('debezium-json', options)
    const payload = { before: null, after: null, source: { db: 'shop', table: 'items' }, op: 't' }
    const { schema } = JSON.parse(Buffer.from(encode({ after: { id: 1n } }, false)))
    return {
      truncate: text(schema ? { schema, payload } : payload),
      records: debezium(({ lone, ...images }, altered) =>
        lone
          ? edited(encode({ after: images.after }, altered), (json) =>
              json.replace('"op":"c"', '"op":"u"'),
            )
          : encode(images, altered),
      ),
    }
  }
  const oneRecord =
    (encode, keyOf) =>
    ({ before, after, altered }, { keyed, sparse }) => {
      const { id } = after ?? before
      const value = encode(
        { before, after, primaryKey: keyed && sparse ? ['id'] : undefined },
        altered,
      )
      return [{ id: keyed ? id : undefined, key: keyOf(id, keyed), value }]
    }
  const canal = async (name) => {
    const encode = await codecs(name)
    return {
      truncate: text({ ...ORIGIN, type: 'TRUNCATE', isDdl: true, sql: 'TRUNCATE items' }),
      records: (event, shape) => oneRecord(encode, () => null)(event, { ...shape, sparse: true }),
    }
  }
  const ogg = await codecs('ogg-json')
  const compressed = (images, altered) => {
    const message = JSON.parse(ogg(images, altered))
    for (const name of images.primaryKey && images.before && images.after
      ? Object.keys(message.after)
      : [])
      if (name !== 'id' && images.before[name] === images.after[name])
        for (const image of [message.before, message.after]) delete image[name]
    return text(message)
  }
  const flat = [BASE, COLUMNS].map((columns) =>
    connectJson({ columns: `${columns}, __deleted STRING` }),
  )
  const unwrap = ({ before, after }, altered) =>
    flat[Number(altered)].encode({ row: { ...(after ?? before), __deleted: `${!after}` } })
  return {
    'debezium-json': await debeziumJson({}),
    'debezium-json with its schema': await debeziumJson({ schemaInclude: true }),
    'debezium-avro-confluent': {
      records: debezium(await codecs('debezium-avro-confluent', { url, subject: 'items-value' }), {
        keyOf: (id) => text({ id }),
      }),
    },
    'canal-json': await canal('canal-json'),
    'canal-json-inlong': await canal('canal-json-inlong'),
    'maxwell-json': {
      records: oneRecord(await codecs('maxwell-json'), (id, keyed) =>
        text({ ...ORIGIN, ...(keyed ? { 'pk.id': id } : { _uuid: `${id}` }) }),
      ),
    },
    'ogg-json': {
      truncate: text({ table: 'shop.items', op_type: 'T', op_ts: '1970-01-01 00:00:00.000000' }),
      records: oneRecord(compressed, (id, keyed) => (keyed ? Buffer.from(`${id}`) : null)),
    },
    'connect-json': { keyedOnly: true, records: debezium(unwrap, { tombstones: false }) },
  }
}

/** Topics of one producer, each with its final rows. Their records stand partition by partition, as a read gives them. */
export function topicsOf(producer, prefix, { seed, count }) {
  return fc.sample(history, { seed, numRuns: count }).flatMap((drawn, number) => {
    const shape = { ...drawn, keyed: drawn.keyed || Boolean(producer.keyedOnly) }
    const { rows, events } = play(shape, Boolean(producer.truncate))
    const topic = `${prefix}-${number}`
    const ends = [0n, 0n, 0n]
    const records = events
      .flatMap((event) =>
        event.truncate ? { value: producer.truncate } : producer.records(event, shape),
      )
      .map(({ id, key = null, value, headers = [] }, index) => {
        const partition = Number(id ?? index) % shape.partitions
        const stamp = {
          timestamp: 1_900_000_000_000 + index,
          timestampType: 'CreateTime',
          leaderEpoch: null,
        }
        return { topic, partition, offset: ends[partition]++, ...stamp, key, value, headers }
      })
      .sort((a, b) => a.partition - b.partition)
    return events.some(({ after }) => after) ? { topic, shape, rows, records } : []
  })
}

/** A row in one spelling, whatever its format made of its types. */
export function spell({ id, name = null, total, seen, extra }) {
  const number = (value) => (value == null ? null : Number(value))
  return JSON.stringify([
    number(id),
    name,
    number(total),
    seen == null ? null : new Date(`${seen.replace(' ', 'T').replace('Z', '')}Z`),
    number(extra),
  ])
}
