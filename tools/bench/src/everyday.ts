import { startBroker } from '@rowtail/broker'
import type { Bytes, ChangelogCodec, Codec } from '@rowtail/core'
import { stringify } from '@rowtail/json'
import { connect } from '@rowtail/kafka'
import { formats } from '@rowtail/table'
import { startTestRegistry } from '@rowtail/testing'
import {
  type Cost,
  fastest,
  measure,
  measureLines,
  mebibytes,
  ROWTAIL,
  seconds,
} from './command.js'
import { EVENT_COLUMNS, makeEvent, RARE_COUPON } from './events.js'
import type { Result } from './result.js'
import { withScratch } from './scratch.js'

const COUNT = 500_000
const RARE = COUNT - 7777
/** By default, librdkafka stops fetching for up to a second whenever its queue is full. */
export const NO_PAUSES = '-X queued.min.messages=10000000 -X queued.max.messages.kbytes=2000000'

/** Writes the same events as JSON, as Debezium's JSON with schemas and as Confluent's Avro, with lz4. */
export async function writeEvents(brokers: readonly string[], registry: string): Promise<void> {
  const codecOf = (name: string, options: object): Codec =>
    formats.find((format) => format.name === name)!.create({ columns: EVENT_COLUMNS, ...options })
  const debezium = codecOf('debezium-json', { schemaInclude: true }) as ChangelogCodec
  const avro = codecOf('avro-confluent', { url: registry, subject: 'avro-value' })
  await avro.prepareEncode!()
  const event = (n: number): ReturnType<typeof makeEvent> => makeEvent(n, n === RARE)
  const json = (n: number): Bytes => Buffer.from(stringify(event(n)))
  const topics: readonly (readonly [string, number, (n: number) => Bytes | null])[] = [
    ['events', COUNT, json],
    ['tenth', COUNT / 10, json],
    [
      'debezium',
      COUNT / 2,
      (n) =>
        debezium.encodeEnvelope({
          before: null,
          after: event(n),
          database: 'shop',
          table: 'orders',
          timestamp: 1.7e12 + n,
        }),
    ],
    ['avro', COUNT, (n) => avro.encode({ row: event(n) })],
  ]
  const cluster = await connect({ brokers, properties: { 'compression.type': 'lz4' } })
  const producer = await cluster.producer()
  await cluster.createTopic('copy', { partitions: 3 })
  for (const [topic, count, valueOf] of topics) {
    await cluster.createTopic(topic, { partitions: 3 })
    for (let first = 0; first < count; first += 5000)
      await producer.send(
        Array.from({ length: 5000 }, (_, at) => ({
          topic,
          partition: at % 3,
          key: Buffer.from(`order-${first + at}`),
          value: valueOf(first + at),
        })),
      )
  }
  await cluster.close()
}

/** The commands that people type, with no format and no columns, each from the start of its process to its end. */
export async function* raceKcat(address: string, registry: string): AsyncGenerator<Result, void> {
  const tail = (topic: string): string =>
    `${ROWTAIL} tail ${topic} -b ${address} --from earliest --until end`
  const kcat = (topic: string): string =>
    `kcat -b ${address} -C -e -q -t ${topic} ${NO_PAUSES} -X fetch.wait.max.ms=10`
  const lines = (command: string, count: number): Promise<Cost> =>
    fastest(3, () => measureLines(command, count))
  const race = (work: string, peer: string, ours: Cost, theirs: Cost, least: number): Result => ({
    work,
    peer,
    figures: [seconds(ours.seconds), seconds(theirs.seconds)],
    ratio: theirs.seconds / ours.seconds,
    target: ['at least', least],
  })
  const memory = (
    work: string,
    peer: string,
    ours: number,
    theirs: number,
    most: number,
  ): Result => ({
    work,
    peer,
    figures: [mebibytes(ours), mebibytes(theirs)],
    ratio: ours / theirs,
    target: ['at most', most],
  })

  const whole = await lines(tail('events'), COUNT)
  yield race('tail', 'kcat -J', whole, await lines(`${kcat('events')} -J`, COUNT), 1.25)
  const grep = await lines(`${kcat('events')} | grep -F ${RARE_COUPON}`, 1)
  yield race(
    '--where on text',
    'kcat, grep -F',
    await lines(`${tail('events')} --where "coupon = '${RARE_COUPON}'"`, 1),
    grep,
    0.8,
  )
  yield race(
    '--grep',
    'kcat, grep -F',
    await lines(`${tail('events')} --grep ${RARE_COUPON}`, 1),
    grep,
    0.8,
  )
  yield race(
    '--where on a number',
    'kcat, jq',
    await lines(`${tail('events')} --where 'seq = ${RARE}'`, 1),
    await measureLines(`${kcat('events')} | jq -c 'select(.seq == ${RARE})'`, 1),
    4,
  )
  yield race(
    'tail, Debezium with schemas',
    'kcat -J',
    await lines(tail('debezium'), COUNT / 2),
    await lines(`${kcat('debezium')} -J`, COUNT / 2),
    1,
  )
  yield race(
    'tail, Confluent Avro',
    'kcat -J',
    await lines(`${tail('avro')} --registry ${registry}`, COUNT),
    await lines(`${kcat('avro')} -J`, COUNT),
    1,
  )
  yield await withScratch(async (file) => {
    await measure(`${kcat('events')} > '${file}'`)
    const [ours, theirs] = [
      `${ROWTAIL} produce copy -b ${address} -X compression.type=lz4 --file '${file}'`,
      `kcat -b ${address} -P -t copy -z lz4 -X enable.idempotence=true -l '${file}'`,
    ]
    return race(
      'produce --file, lz4',
      'kcat -P, idempotent',
      await fastest(3, () => measure(ours)),
      await fastest(3, () => measure(theirs)),
      0.5,
    )
  })
  const tenth = (await lines(tail('tenth'), COUNT / 10)).mebibytes
  const stalled = await measureLines(`${tail('events')} | (sleep 5; cat)`, COUNT)
  yield memory('tail, memory', 'a tenth of the records', whole.mebibytes, tenth, 1.25)
  yield memory(
    'tail, memory, a reader that stalls for 5 s',
    'a tenth of the records',
    stalled.mebibytes,
    tenth,
    1.25,
  )
  yield memory('tail, memory', 'the limit', whole.mebibytes, 300, 1)
}

export async function* benchEveryday(): AsyncGenerator<Result, void> {
  const [broker, registry] = await Promise.all([startBroker(), startTestRegistry()])
  try {
    await writeEvents(broker.brokers, registry.url)
    yield* raceKcat(broker.brokers[0]!, registry.url)
  } finally {
    await Promise.all([broker.stop(), registry.close()])
  }
}
