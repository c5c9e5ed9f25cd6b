import { startBroker } from '@rowtail/broker'
import type { Bytes, ChangelogCodec, Codec } from '@rowtail/core'
import { stringify } from '@rowtail/json'
import { connect } from '@rowtail/kafka'
import { formats } from '@rowtail/table'
import { startTestRegistry } from '@rowtail/testing'
import { type Cost, fastestInTurn, measure, measureLines, ROWTAIL, seconds } from './command.js'
import { EVENT_COLUMNS, makeEvent, RARE_COUPON } from './events.js'
import { memory, type Result } from './result.js'
import { withScratch } from './scratch.js'

const COUNT = 500_000
const RARE = COUNT - 7777
/** By default, librdkafka stops fetching for up to a second whenever its queue is full. */
export const NO_PAUSES = '-X queued.min.messages=10000000 -X queued.max.messages.kbytes=2000000'

/** It learns of the end from an empty fetch, which by default takes half a second. */
const NO_LAST_WAIT = '-X fetch.wait.max.ms=10'

/** Writes the same events as JSON, as Debezium's JSON with schemas and as Confluent's Avro, with lz4. */
async function writeEvents(brokers: readonly string[], registry: string): Promise<void> {
  const codecOf = (name: string, options: object): Codec =>
    formats.find((format) => format.name === name)!.create({ columns: EVENT_COLUMNS, ...options })
  const debezium = codecOf('debezium-json', { schemaInclude: true }) as ChangelogCodec
  const avro = codecOf('avro-confluent', { url: registry, subject: 'avro-value' })
  await avro.prepareEncode!()
  const event = (n: number): ReturnType<typeof makeEvent> => makeEvent(n, n === RARE)
  const json = (n: number): Bytes => Buffer.from(stringify(event(n)))
  const repeated: Bytes[] = []
  const topics: readonly (readonly [string, number, (n: number) => Bytes | null])[] = [
    ['events', COUNT, json],
    ['tenfold', COUNT * 10, (n) => (repeated[n % 5000] ??= json(n))],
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
async function* raceKcat(address: string, registry: string): AsyncGenerator<Result, void> {
  const tail = (topic: string): string =>
    `${ROWTAIL} tail ${topic} -b ${address} --from earliest --until end`
  const kcat = (topic: string): string =>
    `kcat -b ${address} -C -e -q -t ${topic} ${NO_PAUSES} ${NO_LAST_WAIT}`
  const lines = (command: string, count: number) => (): Promise<Cost> =>
    measureLines(command, count)
  /** The two sides take turns, so that a slow spell of the machine falls on both. */
  async function race(
    work: string,
    peer: string,
    least: number,
    ...sides: (() => Promise<Cost>)[]
  ): Promise<Result> {
    const [ours, theirs] = await fastestInTurn(sides)
    return {
      work,
      peer,
      figures: [seconds(ours!), seconds(theirs!)],
      ratio: theirs! / ours!,
      target: ['at least', least],
    }
  }
  const printAll = (
    work: string,
    topic: string,
    count: number,
    least: number,
    more = '',
  ): Promise<Result> =>
    race(
      work,
      'kcat -J',
      least,
      lines(`${tail(topic)} ${more}`, count),
      lines(`${kcat(topic)} -J`, count),
    )
  const search = (flags: string): (() => Promise<Cost>) => lines(`${tail('events')} ${flags}`, 1)

  yield await printAll('tail', 'events', COUNT, 1.25)
  for (const [peer, command] of [
    ['kcat, grep -F', kcat('events').replace(NO_LAST_WAIT, '')],
    ['the same, no last wait', kcat('events')],
  ] as const) {
    const grep = lines(`${command} | grep -F ${RARE_COUPON}`, 1)
    yield await race(
      '--where on text',
      peer,
      0.8,
      search(`--where "coupon = '${RARE_COUPON}'"`),
      grep,
    )
    yield await race('--grep', peer, 0.8, search(`--grep ${RARE_COUPON}`), grep)
  }
  yield await race(
    '--where on a number',
    'kcat, jq',
    4,
    search(`--where 'seq = ${RARE}'`),
    lines(`${kcat('events')} | jq -c 'select(.seq == ${RARE})'`, 1),
  )
  yield await printAll('tail, Debezium with schemas', 'debezium', COUNT / 2, 1)
  yield await printAll('tail, Confluent Avro', 'avro', COUNT, 1, `--registry ${registry}`)
  yield await withScratch(async (file) => {
    await measure(`${kcat('events')} > '${file}'`)
    const sides = [
      `${ROWTAIL} produce copy -b ${address} -X compression.type=lz4 --file '${file}'`,
      `kcat -b ${address} -P -t copy -z lz4 -X enable.idempotence=true -l '${file}'`,
    ]
    return race(
      'produce --file, lz4',
      'kcat -P, idempotent',
      0.5,
      ...sides.map((command) => () => measure(command)),
    )
  })
  const usual = await lines(tail('events'), COUNT)()
  const tenfold = await lines(tail('tenfold'), COUNT * 10)()
  const stalled = await lines(`${tail('tenfold')} | (sleep 5; cat)`, COUNT * 10)()
  yield memory('tail, memory', 'a tenth of the records', tenfold.mebibytes, usual.mebibytes)
  yield memory(
    'the same, a reader that stalls for 5 s',
    'a tenth of the records',
    stalled.mebibytes,
    usual.mebibytes,
  )
  yield memory('tail, memory', 'the limit', tenfold.mebibytes, 300, 1)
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
