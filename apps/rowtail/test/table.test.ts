import { sharedBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { describeWith, plainKafkajs } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, test, vi } from 'vitest'
import { rowtail, startRowtail } from './run.js'

const EPOCH = Date.now() - 60_000

describeWith(['java', 'mvn'], 'rowtail tail --table on real Kafka', () => {
  let broker, cluster, kafka, admin
  const write = (topic, numbers) =>
    cluster.write(
      numbers.map((n) => ({
        topic,
        partition: 0,
        value: Buffer.from(`${n}`),
        timestamp: EPOCH + n,
      })),
    )
  function script(options, columns = 'n INT') {
    const all = {
      connector: 'kafka',
      'properties.bootstrap.servers': '${env:BROKERS}',
      format: 'csv',
      ...options,
    }
    const input = `CREATE TABLE t (${columns}) WITH (${Object.entries(all).map(([key, value]) => `'${key}' = '${value}'`)})`
    return { input, env: { ...process.env, BROKERS: broker.brokers[0] } }
  }
  const tail = (options, ...args) =>
    rowtail(
      ['tail', '--table', '-', ...args],
      script({ topic: 'table-numbers', 'scan.bounded.mode': 'latest-offset', ...options }),
    )

  beforeAll(async () => {
    broker = await sharedBroker()
    cluster = await connect({ brokers: broker.brokers })
    await cluster.createTopic('table-numbers')
    await write('table-numbers', [0, 1, 2, 3, 4])
    kafka = plainKafkajs(broker.brokers)
    admin = kafka.admin()
    await admin.setOffsets({
      groupId: 'table-job',
      topic: 'table-numbers',
      partitions: [{ partition: 0, offset: '3' }],
    })
  })
  afterAll(() => Promise.all([admin?.disconnect(), cluster?.close()]))

  const mode = (scan, name, key, value) => ({
    [`scan.${scan}.mode`]: name,
    ...(key && { [`scan.${scan}.${key}`]: value }),
  })
  const earliest = mode('startup', 'earliest-offset')
  test.each([
    [earliest, [0, 1, 2, 3, 4]],
    [mode('startup', 'latest-offset'), []],
    [{ 'properties.group.id': 'table-job' }, [3, 4]],
    [{ 'properties.group.id': 'table-new' }, [0, 1, 2, 3, 4]],
    [{ 'properties.group.id': 'table-new', 'properties.auto.offset.reset': 'latest' }, []],
    [mode('startup', 'timestamp', 'timestamp-millis', EPOCH + 2), [2, 3, 4]],
    [mode('startup', 'specific-offsets', 'specific-offsets', 'partition:0,offset:4'), [4]],
    [
      { ...earliest, ...mode('bounded', 'group-offsets'), 'properties.group.id': 'table-job' },
      [0, 1, 2],
    ],
    [{ ...earliest, ...mode('bounded', 'timestamp', 'timestamp-millis', EPOCH + 2) }, [0, 1]],
    [
      {
        ...earliest,
        ...mode('bounded', 'specific-offsets', 'specific-offsets', 'partition:0,offset:1'),
      },
      [0],
    ],
  ])('%j', (options, numbers) => {
    const { status, lines } = tail(options)
    expect([status, lines.map(({ row }) => row.n)]).toEqual([0, numbers])
  })

  test('flags override the table, and --where filters', () => {
    const { lines } = tail(
      { 'csv.allow-comments': 'true' },
      '--format',
      'raw',
      '--columns',
      's STRING',
      '--last',
      '3',
      '--where',
      "s <> '3' AND offset < 4",
    )
    expect(lines.map(({ row }) => row)).toEqual([{ s: '2' }])
  })

  test('a pattern discovers a new topic, and late rows are marked', async () => {
    const options = {
      'topic-pattern': 'table-new-.',
      ...mode('startup', 'latest-offset'),
      'scan.topic-partition-discovery.interval': '200 ms',
    }
    const { input, env } = script(
      options,
      'n INT, at AS TO_TIMESTAMP_LTZ(n, 0), WATERMARK FOR at AS at',
    )
    const { child, done, said } = startRowtail(['tail', '--table', '-', '--limit', '2'], { env })
    child.stdin.end(input)
    await said('no topic matches')
    await cluster.createTopic('table-new-1')
    await write('table-new-1', [9, 5])
    expect((await done).lines).toMatchObject([
      { late: false },
      {
        late: true,
        watermark: {
          time: '1970-01-01T00:00:09.000Z',
          heldBy: { topic: 'table-new-1', partition: 0 },
        },
      },
    ])
  })

  test("a running job's group is not rebalanced, and its offsets stay", async () => {
    const consumer = kafka.consumer({
      groupId: 'table-job',
      heartbeatInterval: 100,
      maxWaitTimeInMs: 100,
    })
    let joins = 0
    consumer.on(consumer.events.GROUP_JOIN, () => joins++)
    await consumer.subscribe({ topic: 'table-numbers' })
    await consumer.run({ autoCommit: false, eachMessage: async () => {} })
    const state = async () => [
      await admin.fetchOffsets({ groupId: 'table-job' }),
      await admin.describeGroups(['table-job']),
    ]
    const before = await state()
    expect(
      tail({ 'properties.group.id': 'table-job', 'properties.enable.auto.commit': 'true' }).lines,
    ).toHaveLength(2)
    // A member learns of a rebalance from the answer to a heartbeat.
    let heartbeats = 0
    consumer.on(consumer.events.HEARTBEAT, () => heartbeats++)
    await vi.waitUntil(() => heartbeats >= 3, { timeout: 30_000 })
    expect([joins, await state()]).toEqual([1, before])
    await consumer.disconnect()
  })

  test('rowtail topics', () => {
    const names = rowtail(['topics', '-b', broker.brokers[0]]).stdout.split('\n')
    const ownOrInternal = names.filter((name) => /^(?:table-|__)/.test(name))
    expect(ownOrInternal).toEqual(['table-new-1', 'table-numbers'])
  })
})
