import { execFileSync } from 'node:child_process'
import { readFileSync, writeFileSync } from 'node:fs'
import { startBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { describeWith, plainKafkajs, testWith } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest'
import { collect, EPOCH, numbered, range, text, WHOLE, withAdmin } from './helpers.js'

const SLOW = { timeout: 45_000, interval: 100 }

describeWith(['java', 'mvn'], 'reading real Kafka', () => {
  let broker, cluster, data
  const segmentOf = (topic) => `${data}/${topic}-0/${'0'.repeat(20)}.log`
  const open = async (properties) => {
    const opened = await connect({ brokers: broker.brokers, properties })
    onTestFinished(() => opened.close())
    return opened
  }
  const values = async (topic, options, from = cluster) =>
    (await collect(from, { topics: [topic], ...WHOLE, ...options }).done).values

  beforeAll(async () => {
    broker = await startBroker({ config: (usual) => ((data = usual['log.dirs']), usual) })
    cluster = await connect({ brokers: broker.brokers })
    await cluster.createTopic('skewed', { partitions: 3 })
    await cluster.write([
      ...numbered('skewed', 0, [0, 1, 2, 97]),
      ...numbered('skewed', 1, [...range(3, 97), 98, 99]),
    ])
  })
  afterAll(() => Promise.all([cluster?.close(), broker?.stop()]))

  test('a read leaves no group and no topic of its own, even when it asks for commits', async () => {
    const viewer = await open({ 'group.id': 'job' })
    const { values, events } = await collect(viewer, {
      topics: ['skewed'],
      ...WHOLE,
      from: { at: 'group' },
    }).done
    expect(values).toHaveLength(100)
    expect(events[0].message).toContain('no commit for 3 partitions')
    await expect(collect(viewer, { topics: ['skewd'], ...WHOLE }).done).rejects.toMatchObject({
      code: 'UNKNOWN_TOPIC',
      hint: "Did you mean 'skewed'?",
    })
    expect((await cluster.topics()).filter(({ internal }) => !internal)).toEqual([
      { name: 'skewed', partitions: 3, internal: false },
    ])
    expect(await withAdmin(broker.brokers, (admin) => admin.listGroups())).toEqual({ groups: [] })
  })

  for (const codec of ['gzip', 'snappy', 'lz4', 'zstd'])
    testWith(['kcat'], `kcat's ${codec}`, async () => {
      await cluster.createTopic(codec)
      const lines = range(0, 5000).map((n) => `${n}${' '.repeat(200)}`)
      const args = [
        '-b',
        broker.brokers[0],
        ...`-P -t ${codec} -z ${codec} -X linger.ms=300`.split(' '),
      ]
      execFileSync('kcat', args, { input: lines.join('\n') })
      const storedCodec = readFileSync(segmentOf(codec)).readInt16BE(21) & 7
      expect(['none', 'gzip', 'snappy', 'lz4', 'zstd'][storedCodec]).toBe(codec)
      expect(await values(codec)).toEqual(range(0, 5000))
    })

  test('a record keeps its headers, nulls and timestamp type', async () => {
    await cluster.createTopic('stamped', { config: { 'message.timestamp.type': 'LogAppendTime' } })
    const headers = [
      { key: 'a', value: Buffer.from('1') },
      { key: '订', value: null },
      { key: 'a', value: Buffer.of() },
    ]
    await cluster.write([
      { topic: 'stamped', partition: 0, value: null, headers, timestamp: EPOCH },
    ])
    const [record] = (await collect(cluster, { topics: ['stamped'], ...WHOLE }).done).records
    expect(record).toMatchObject({
      offset: 0n,
      key: null,
      value: null,
      leaderEpoch: 0,
      timestampType: 'LogAppendTime',
    })
    expect(record.timestamp).toBeGreaterThan(EPOCH + 3_000_000)
    expect(record.headers.map(({ key, value }) => [key, text(value)])).toEqual([
      ['a', '1'],
      ['订', null],
      ['a', ''],
    ])
  })

  const time = (n) => ({ at: 'timestamp', timestamp: EPOCH + n * 1000 })
  const offsets = (...pairs) => ({ at: 'offsets', offsets: new Map(pairs) })
  test.each([
    [{ from: { at: 'latest' } }, []],
    [{ from: time(96) }, [96, 97, 98, 99]],
    [{ from: time(500) }, []],
    [{ until: time(5) }, [0, 1, 2, 3, 4]],
    [{ from: offsets([1, 95n]) }, [0, 1, 2, 97, 99]],
    [{ until: offsets([1, 2n]) }, [3, 4]],
    [{ partitions: [0, 2] }, [0, 1, 2, 97]],
  ])('%o', async (options, expected) => {
    expect((await values('skewed', options)).sort((a, b) => a - b)).toEqual(expected)
  })

  test.each([0, 1, 4, 60, 99, 100])(
    'the last %i are the newest of the whole topic, in order',
    async (count) => {
      expect(await values('skewed', { from: { at: 'last', count } })).toEqual(
        range(100 - count, 100),
      )
    },
  )

  test("a group's commits are a start and a stop", async () => {
    const partitions = [4, 94, 0].map((offset, partition) => ({ partition, offset: `${offset}` }))
    await withAdmin(broker.brokers, (admin) =>
      admin.setOffsets({ groupId: 'job', topic: 'skewed', partitions }),
    )
    const viewer = await open({ 'group.id': 'job' })
    expect(await values('skewed', { from: { at: 'group' } }, viewer)).toEqual([98, 99])
    expect(await values('skewed', { until: { at: 'group' } }, viewer)).toHaveLength(98)
    const other = (reset) => open({ 'group.id': 'other', 'auto.offset.reset': reset })
    expect(await values('skewed', { from: { at: 'group' } }, await other('latest'))).toEqual([])
    await expect(values('skewed', { from: { at: 'group' } }, await other('none'))).rejects.toThrow(
      'no commit',
    )
  })

  test('read_committed hides aborted records, and a read ends on a marker', async () => {
    await cluster.createTopic('ledger')
    const producer = plainKafkajs(broker.brokers).producer({
      transactionalId: 'writer',
      idempotent: true,
      maxInFlightRequests: 1,
    })
    await producer.connect()
    for (const [n, end] of ['commit', 'abort', 'commit', 'abort'].entries()) {
      const transaction = await producer.transaction()
      await transaction.send({ topic: 'ledger', messages: [{ value: `${n}` }] })
      await transaction[end]()
    }
    await producer.disconnect()
    const committed = await open({ 'isolation.level': 'read_committed' })
    expect(await values('ledger')).toEqual([0, 1, 2, 3])
    expect(await values('ledger', {}, committed)).toEqual([0, 2])
    expect(await values('ledger', { from: { at: 'last', count: 1 } }, committed)).toEqual([2])
  })

  test('a bounded read ends on an empty topic, and on a compacted one', async () => {
    const config = {
      'cleanup.policy': 'compact',
      'segment.ms': '1',
      'min.cleanable.dirty.ratio': '0.01',
    }
    await cluster.createTopic('compacted', { config })
    expect(await values('compacted')).toEqual([])
    for (const n of range(0, 30))
      await cluster.write([{ ...numbered('compacted', 0, [n])[0], key: Buffer.of(n % 3) }])
    await vi.waitUntil(async () => (await values('compacted')).length < 8, SLOW)
    expect(await values('compacted', { from: { at: 'last', count: 3 } })).toEqual([27, 28, 29])
    expect(await values('compacted', { until: offsets([0, 10n]) })).toEqual([])
  })

  test('a slow consumer holds fetching back, and hears when retention overtakes it', async () => {
    await cluster.createTopic('fleeting')
    for (const n of range(0, 20)) await cluster.write(numbered('fleeting', 0, [n]))
    const slow = await open({ 'max.partition.fetch.bytes': '1' })
    const [events, seen] = [[], []]
    for await (const batch of slow.read({
      topics: ['fleeting'],
      ...WHOLE,
      onEvent: (event) => events.push(event),
    })) {
      if (seen.push(...batch.map(({ offset }) => Number(offset))) > 1) continue
      const partitions = [{ partition: 0, offset: '18' }]
      await withAdmin(broker.brokers, async (admin) => {
        await admin.fetchTopicOffsets('fleeting')
        await admin.deleteTopicRecords({ topic: 'fleeting', partitions })
      })
    }
    expect(seen).toEqual([0, 1, 18, 19])
    expect(events.at(-1)).toMatchObject({
      type: 'overtaken',
      message: expect.stringContaining('2 to 17 are gone'),
    })
  })

  test('a pattern finds new topics and partitions, and reads them from the start', async () => {
    const read = collect(cluster, {
      topics: /^fresh-\d$/,
      from: { at: 'latest' },
      discoveryInterval: 200,
    })
    await vi.waitUntil(() => read.events.some(({ type }) => type === 'started'), SLOW)
    for (const topic of ['fresh-1', 'fresh-10']) {
      await cluster.createTopic(topic)
      await cluster.write(numbered(topic, 0, [topic.length]))
    }
    await withAdmin(broker.brokers, (admin) =>
      admin.createPartitions({ topicPartitions: [{ topic: 'fresh-1', count: 2 }] }),
    )
    await cluster.write(numbered('fresh-1', 1, [1]))
    await vi.waitUntil(() => read.values.length === 2, SLOW)
    expect((await read.stop()).values.sort()).toEqual([1, 7])
  })

  test('an offset for a partition that is not there gets a notice', async () => {
    const { events } = await collect(cluster, {
      topics: ['skewed'],
      ...WHOLE,
      from: offsets([7, 0n]),
    }).done
    expect(events[0]).toMatchObject({ type: 'notice', partition: 7 })
  })

  test('many last records are merged by time too, in small batches', async () => {
    await cluster.createTopic('long', { partitions: 3 })
    const padding = [{ key: 'padding', value: Buffer.alloc(50) }]
    await cluster.write(
      range(0, 40_000).map((n) => ({
        ...numbered('long', (n % 7) % 3, [n])[0],
        timestamp: EPOCH + n,
        headers: padding,
      })),
    )
    const batches = []
    for await (const batch of cluster.read({
      topics: ['long'],
      ...WHOLE,
      from: { at: 'last', count: 30_000 },
    }))
      batches.push(batch.map(({ value }) => Number(text(value))))
    expect(batches.flat()).toEqual(range(10_000, 40_000))
    expect(Math.max(...batches.map(({ length }) => length))).toBeLessThanOrEqual(500)
  })

  test('a write to a partition that is not there fails at once', () =>
    expect(cluster.write(numbered('skewed', 3, [0]))).rejects.toMatchObject({
      code: 'UNKNOWN_PARTITION',
    }))

  /** Three batches of three records, with bits flipped on the broker's disk in the second. */
  async function damaged(topic, at, bits) {
    await cluster.createTopic(topic)
    for (const n of [0, 3, 6]) await cluster.write(numbered(topic, 0, range(n, n + 3)))
    const log = readFileSync(segmentOf(topic))
    log[log.length / 3 + at] ^= bits
    writeFileSync(segmentOf(topic), log, { flag: 'r+' })
  }

  test.each([
    ['value', 69, 1],
    ['control-flag', 22, 0x20],
    ['last-offset', 24, 1],
    ['count', 58, 1],
  ])('a batch with a damaged %s is reported, and only it is lost', async (field, at, bits) => {
    await damaged(`bad-${field}`, at, bits)
    for (const size of ['1', '100000']) {
      const viewer = await open({ 'max.partition.fetch.bytes': size })
      const { values, events } = await collect(viewer, { topics: [`bad-${field}`], ...WHOLE }).done
      expect(values).toEqual([0, 1, 2, 6, 7, 8])
      expect(events.slice(1)).toMatchObject([
        {
          type: 'corrupt',
          topic: `bad-${field}`,
          partition: 0,
          message: expect.stringContaining('offsets 3 to 5'),
        },
      ])
    }
  })

  test('a batch with a damaged length ends a bounded read, and is reported to one that follows', async () => {
    await damaged('bad-length', 10, 0x10)
    const viewer = await open({ 'default.api.timeout.ms': '500', 'fetch.max.wait.ms': '100' })
    const read = collect(viewer, { topics: ['bad-length'], ...WHOLE })
    const follow = collect(viewer, { topics: ['bad-length'], from: WHOLE.from })
    await expect(read.done).rejects.toMatchObject({
      code: 'CORRUPT_BATCH',
      reason: 'the broker has nothing readable at offset 3 of bad-length partition 0',
    })
    await vi.waitUntil(() => follow.events.at(-1).type === 'corrupt', SLOW)
    await follow.stop()
    expect(read.values).toEqual([0, 1, 2])
  })

  test('it follows through a restart of the only broker', async () => {
    await cluster.createTopic('steady')
    await cluster.write(numbered('steady', 0, range(0, 5)))
    const read = collect(cluster, { topics: ['steady'], from: { at: 'last', count: 100 } })
    await vi.waitUntil(() => read.values.length === 5, SLOW)
    const impatient = await open({ 'default.api.timeout.ms': '500' })
    await broker.stopNode(1)
    const early = collect(impatient, { topics: ['steady'], from: { at: 'earliest' } })
    await expect(values('steady', {}, impatient)).rejects.toThrow('nothing is listening')
    await vi.waitUntil(() => read.events.at(-1).type === 'disconnected', SLOW)
    await broker.startNode(1)
    await cluster.write(numbered('steady', 0, range(5, 10)))
    await vi.waitUntil(() => read.values.length >= 10 && early.values.length >= 10, SLOW)
    expect((await early.stop()).values).toEqual(range(0, 10))
    expect((await read.stop()).values).toEqual(range(0, 10))
    expect(read.events.map(({ type }) => type)).toEqual(['started', 'disconnected', 'reconnected'])
  }, 180_000)
})
