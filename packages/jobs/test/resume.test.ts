import { startProxiedBroker } from '@rowtail/broker'
import { runScript } from '@rowtail/jobs'
import { connect } from '@rowtail/kafka'
import { describeWith, plainKafkajs, utf8 } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { readTopic } from './read-topic.js'

const eventually = (check) => vi.waitFor(check, { timeout: 45_000, interval: 200 })
const EXACTLY = { 'sink.delivery-guarantee': 'exactly-once', 'sink.transactional-id-prefix': 'p' }

describeWith(['java', 'mvn'], "a job's commits on real Kafka", () => {
  let broker, cluster, admin
  beforeAll(async () => {
    broker = await startProxiedBroker()
    cluster = await connect({
      brokers: broker.brokers,
      properties: { 'isolation.level': 'read_committed' },
    })
    await (admin = plainKafkajs(broker.brokers).admin()).connect()
  })
  afterAll(() => Promise.all([cluster.close(), admin.disconnect()]).finally(() => broker.stop()))

  const records = (topic, numbers, partition = 0) =>
    numbers.map((n) => ({ topic, partition, value: utf8(`${n}`) }))
  const write = (...args) => cluster.write(records(...args))
  const committed = async (name) =>
    Number((await admin.fetchOffsets({ groupId: name, topics: [name] }))[0].partitions[0].offset)
  async function output(name) {
    const values = (await readTopic(cluster, `out-${name}`)).map(({ value }) =>
      Number(Buffer.from(value)),
    )
    return values
  }

  /** Starts to copy the topic `name`, and waits until the job is at work. */
  async function start(name, source = {}, sink = {}, partitions = 1) {
    await Promise.all([
      cluster.createTopic(name, { partitions }),
      cluster.createTopic(`out-${name}`),
    ])
    const table = (alias, key, options) =>
      `CREATE TABLE ${alias} (n INT ${key}) WITH (${Object.entries({ connector: 'kafka', 'value.format': 'csv', 'properties.bootstrap.servers': broker.proxies[0], ...options }).flatMap(([option, text]) => (text ? `'${option}' = '${text}'` : []))});`
    const sql =
      table('a', '', {
        topic: name,
        'properties.group.id': name,
        'scan.startup.mode': 'earliest-offset',
        ...source,
      }) +
      table('b', sink.connector ? 'PRIMARY KEY NOT ENFORCED' : '', {
        topic: `out-${name}`,
        ...sink,
      }) +
      'INSERT INTO b SELECT n FROM a'
    const [abort, said] = [new AbortController(), []]
    const done = runScript(sql, {
      signal: abort.signal,
      onMessage: (message) => said.push(message),
    })
    done.catch(() => {})
    const stop = () => (abort.abort(), done)
    onTestFinished(() => stop().catch(() => {}))
    await eventually(() => expect(said.join()).toContain('working on'))
    return { stop, done, said }
  }

  test.each([
    ['safe', {}],
    ['exact', EXACTLY],
  ])('a buffer under steady traffic is committed: %s', async (name, guarantee) => {
    // The interval never passes, so no commit can be owed to it.
    const buffer = { 'sink.buffer-flush.max-rows': '7', 'sink.buffer-flush.interval': '1 h' }
    await start(
      name,
      {},
      { connector: 'upsert-kafka', 'key.format': 'csv', ...buffer, ...guarantee },
    )
    await eventually(async () => expect(await committed(name)).toBe(0))
    // Each batch fills the buffer and leaves one row in it.
    await write(name, [0])
    let written = 1
    await eventually(async () => {
      await write(
        name,
        Array.from({ length: 7 }, (_, index) => written + index),
      )
      written += 7
      expect(await committed(name)).toBeGreaterThan(50)
    })
    await eventually(async () => expect((await output(name)).length).toBeGreaterThan(50))
  })

  test.each([
    ['earliest', [0, 3, 4]],
    ['latest', [0, 4]],
    ['none', undefined],
  ])('a commit that retention has passed obeys auto.offset.reset %s', async (reset, expected) => {
    const [name, source] = [`reset-${reset}`, { 'properties.auto.offset.reset': reset }]
    const first = await start(name, source)
    await write(name, [0])
    await eventually(async () => expect(await committed(name)).toBe(1))
    await first.stop()
    await write(name, [1, 2, 3])
    await admin.deleteTopicRecords({ topic: name, partitions: [{ partition: 0, offset: '3' }] })
    const { done } = await start(name, source)
    if (!expected) return expect(done).rejects.toMatchObject({ code: 'OFFSET_OUT_OF_RANGE' })
    await eventually(async () => expect(await committed(name)).toBe(4))
    await write(name, [4])
    await eventually(async () => expect(await output(name)).toEqual(expected))
  })

  test('with latest-offset, a partition that came while the job was down is read whole', async () => {
    const source = { 'scan.startup.mode': 'latest-offset' }
    await cluster.createTopic('grown')
    await write('grown', [1])
    const first = await start('grown', source)
    await eventually(async () => expect(await committed('grown')).toBe(1))
    await first.stop()
    await admin.createPartitions({ topicPartitions: [{ topic: 'grown', count: 2 }] })
    await eventually(() => write('grown', [2], 1))
    await start('grown', source)
    await eventually(async () => expect(await output('grown')).toEqual([2]))
  })

  test.each([
    ['markers', {}],
    ['markers-exact', EXACTLY],
  ])('the lag reaches 0 on a transactional source: %s', async (name, sink) => {
    await start(name, { 'properties.isolation.level': 'read_committed' }, sink)
    const producer = await cluster.producer({ transactionalId: name })
    await producer.send(records(name, [1, 2]))
    await producer.commit()
    await producer.send(records(name, [3]))
    await producer.abort()
    await eventually(async () => expect(await committed(name)).toBe(5))
    expect(await output(name)).toEqual([1, 2])
  })

  test('a job reads a topic that was made again from its beginning', async () => {
    await cluster.createTopic('anew')
    await write('anew', [1, 2, 3])
    await start('anew', { 'scan.startup.mode': 'latest-offset' })
    await eventually(async () => expect(await committed('anew')).toBe(3))
    await admin.deleteTopics({ topics: ['anew'] })
    await cluster.createTopic('anew')
    await write('anew', [4, 5])
    await eventually(async () => expect(await output('anew')).toEqual([4, 5]))
  })

  test('a job on a pattern goes on when one topic is deleted', async () => {
    await cluster.createTopic('many-2')
    const job = await start(
      'many',
      { topic: '', 'topic-pattern': 'many.*', 'scan.topic-partition-discovery.interval': '1 s' },
      EXACTLY,
    )
    await admin.deleteTopics({ topics: ['many-2'] })
    await eventually(() => expect(job.said.join()).toContain('working on 1 of 1'))
    await write('many', [1])
    await eventually(async () => expect(await output('many')).toEqual([1]))
  })

  test('the lookups of a job do not grow with its partitions', async () => {
    const lookups = []
    for (const partitions of [2, 30]) {
      const name = `spread-${partitions}`
      let count = 0
      // Metadata and FindCoordinator.
      broker.intercept = ({ apiKey }) => void (count += Number(apiKey === 3 || apiKey === 10))
      const job = await start(name, {}, {}, partitions)
      for (let n = 0; n < partitions; n++) await write(name, [n], n)
      await eventually(async () => expect(await output(name)).toHaveLength(partitions))
      await job.stop()
      lookups.push(count)
    }
    expect(lookups[1]).toBeLessThanOrEqual(lookups[0])
  })
})
