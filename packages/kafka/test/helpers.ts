import { plainKafkajs } from '@rowtail/test-support'

export const text = (bytes) => bytes && Buffer.from(bytes).toString()
export const WHOLE = { from: { at: 'earliest' }, until: { at: 'end' } }

export async function withAdmin(brokers, use) {
  const admin = plainKafkajs(brokers).admin()
  await admin.connect()
  return use(admin).finally(() => admin.disconnect())
}

/** Records whose values are the given numbers, which are also their timestamps, in seconds from `EPOCH`. */
export const EPOCH = Date.now() - 3_600_000
export const numbered = (topic, partition, numbers) =>
  numbers.map((n) => ({
    topic,
    partition,
    key: Buffer.from(`${n}`),
    value: Buffer.from(`${n}`),
    timestamp: EPOCH + n * 1000,
  }))

export const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index)

/** Starts a read, and collects its values as numbers, and its events. */
export function collect(cluster, options) {
  const abort = new AbortController()
  const result = { values: [], records: [], events: [], stop: () => (abort.abort(), result.done) }
  const onEvent = (event) => result.events.push(event)
  result.done = (async () => {
    for await (const batch of cluster.read({ ...options, onEvent, signal: abort.signal })) {
      result.records.push(...batch)
      result.values.push(...batch.map(({ value }) => Number(text(value))))
    }
    return result
  })()
  return result
}

/** The protocol's numbers for its calls. */
export const API = {
  produce: 0,
  fetch: 1,
  listOffsets: 2,
  metadata: 3,
  offsetFetch: 9,
  findCoordinator: 10,
}
