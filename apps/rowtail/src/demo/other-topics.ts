import { avro } from '@rowtail/avro'
import { encodeUtf8, type SchemaSource } from '@rowtail/core'
import { CITIES, type DemoRecord, PARTITIONS, scramble } from './orders.js'

const TIERS = ['bronze', 'silver', 'gold']
const CUSTOMERS = 7
const PAYMENT_SCHEMA = JSON.stringify({
  type: 'record',
  name: 'Payment',
  fields: [
    { name: 'id', type: 'long' },
    { name: 'amount', type: { type: 'bytes', logicalType: 'decimal', precision: 12, scale: 2 } },
    { name: 'method', type: 'string' },
    { name: 'paid_at', type: { type: 'long', logicalType: 'timestamp-millis' } },
  ],
})
const PAYMENT_FRAME = Uint8Array.of(0, 0, 0, 0, 1)

/** Stands in for a schema registry. */
export const demoSchemas: SchemaSource = (id) =>
  Promise.resolve(id === 1 ? { schema: PAYMENT_SCHEMA, type: 'AVRO', references: [] } : undefined)

const payments = avro({ schema: PAYMENT_SCHEMA })

function record(
  topic: string,
  id: number,
  timestamp: number,
  key: string,
  value: Uint8Array,
): DemoRecord {
  return { topic, partition: id % PARTITIONS, timestamp, key: encodeUtf8(key), value, headers: [] }
}

/** The nth change to a small table, as Debezium tells it. Each row is created, updated and deleted, again and again. */
export function customerChange(number: number, timestamp: number): DemoRecord {
  const id = (number % CUSTOMERS) + 1
  const version = Math.floor(number / CUSTOMERS)
  const life = 3 + id
  const row = (at: number): object => ({
    id,
    account: `shop-${100 + id}`,
    city: CITIES[(id + (at >> 2)) % CITIES.length],
    tier: TIERS[((at + id) >> 1) % TIERS.length],
    points: 40 * at + id,
  })
  const op = version % life === 0 ? 'c' : version % life === life - 1 ? 'd' : 'u'
  const message = {
    before: op === 'c' ? null : row(version - 1),
    after: op === 'd' ? null : row(version),
    source: { db: 'shop', table: 'customers', ts_ms: timestamp },
    op,
    ts_ms: timestamp,
  }
  return record(
    'customers',
    id,
    timestamp,
    JSON.stringify({ id }),
    encodeUtf8(JSON.stringify(message)),
  )
}

export function payment(number: number, timestamp: number): DemoRecord {
  const row = {
    id: BigInt(7000 + number),
    amount: ((scramble(number, 1) % 30_000) / 100).toFixed(2),
    method: ['card', 'wallet', 'transfer'][scramble(number, 2) % 3],
    paid_at: new Date(timestamp - 40),
  }
  return record(
    'payments',
    number,
    timestamp,
    `${row.id}`,
    Buffer.concat([PAYMENT_FRAME, payments.encode({ row })]),
  )
}

export function reading(number: number, timestamp: number): DemoRecord {
  const line = `roaster-${number % 3};${(190 + (scramble(number, 3) % 400) / 10).toFixed(1)};${number % 5 === 0 ? '"drum; cooling"' : 'ok'}`
  return record('sensors', number, timestamp, `roaster-${number % 3}`, encodeUtf8(line))
}
