import { spawn } from 'node:child_process'
import { join } from 'node:path'
import { startProxiedBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { describeWith } from '@rowtail/test-support'
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { API, collect, numbered, range, text, WHOLE, withAdmin } from './helpers.js'

const eventually = (check) => vi.waitFor(check, { timeout: 45_000 })

/** How long a Fetch request lets the broker wait, and for how much. */
function longPollOf(request) {
  const clientIdAt = 8
  const headerTagsAt = clientIdAt + 2 + request.readInt16BE(clientIdAt)
  const replicaIdAt = headerTagsAt + 1
  return {
    maxWaitMs: request.readInt32BE(replicaIdAt + 4),
    minBytes: request.readInt32BE(replicaIdAt + 8),
  }
}

describeWith(['java', 'mvn'], 'a real broker behind a proxy', () => {
  let broker, direct
  beforeAll(async () => {
    broker = await startProxiedBroker({
      config: {
        'transactional.id.expiration.ms': '1500',
        'transaction.remove.expired.transaction.cleanup.interval.ms': '300',
        'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
        'allow.everyone.if.no.acl.found': 'true',
      },
    })
    direct = await connect({ brokers: broker.brokers })
  })
  afterEach(() => void (broker.intercept = undefined))
  afterAll(() => direct.close().finally(() => broker.stop()))

  async function open(properties) {
    const cluster = await connect({ brokers: broker.proxies, properties })
    onTestFinished(() => cluster.close())
    return cluster
  }
  const admin = (use) => withAdmin(broker.brokers, use)
  const stored = async (topic) => (await collect(direct, { topics: [topic], ...WHOLE }).done).values
  async function filled(topic, count, options) {
    await direct.createTopic(topic, options)
    await direct.write(numbered(topic, 0, range(0, count)))
  }
  const commit = (groupId, topic, offset) =>
    admin((client) =>
      client.setOffsets({ groupId, topic, partitions: [{ partition: 0, offset: `${offset}` }] }),
    )
  /** Gives the next request of one kind a fault. */
  function once(apiKey, fault) {
    broker.intercept = (request) => {
      if (request.apiKey !== apiKey) return
      broker.intercept = undefined
      return fault(request)
    }
  }
  async function recreate(topic, numbers) {
    await admin((client) => client.deleteTopics({ topics: [topic] }))
    await direct.createTopic(topic)
    await direct.write(numbered(topic, 0, numbers))
  }

  describe('reading', () => {
    test('a commit that passes the end while the read starts is no reason to rewind', async () => {
      await filled('live', 5)
      once(API.offsetFetch, () => ({
        hold: direct.write(numbered('live', 0, [5, 6, 7])).then(() => commit('live', 'live', 7)),
      }))
      await commit('live', 'live', 1)
      const read = collect(await open({ 'group.id': 'live' }), {
        topics: ['live'],
        from: { at: 'group' },
      })
      await eventually(() => expect(read.values).toEqual([7]))
    })

    test('an idle follow only polls, prints nothing and closes in the middle of a poll', async () => {
      await filled('quiet', 1)
      const script = join(import.meta.dirname, 'idle-follower.js')
      const child = spawn(process.execPath, [script, broker.proxies[0], 'quiet'])
      onTestFinished(() => child.kill('SIGKILL'))
      let output = ''
      for (const stream of [child.stdout, child.stderr])
        stream.on('data', (chunk) => (output += chunk))
      // From its first fetch on, the follower counts its timers. The fourth is never answered.
      const requests = []
      broker.intercept = ({ apiKey, bytes }) => {
        if (requests.length === 0 && apiKey !== API.fetch) return
        requests.push(apiKey === API.fetch ? longPollOf(bytes) : { apiKey })
        if (requests.length === 1) child.stdin.write('count')
        if (requests.length !== 4) return
        child.stdin.end()
        return { drop: 'silence' }
      }
      expect(await new Promise((resolve) => child.once('close', resolve))).toBe(0)
      expect(requests).toEqual(Array(4).fill({ maxWaitMs: 1000, minBytes: 1 }))
      expect(output).toMatch(/^\d+\n$/)
      // A loop that spins would fire hundreds.
      expect(Number(output)).toBeLessThan(20)
    })

    test('a start inside an open transaction waits for it', async () => {
      await filled('pending', 2)
      const producer = await direct.producer({ transactionalId: 'pending' })
      await producer.send(numbered('pending', 0, [2, 3, 4]))
      const read = collect(await open({ 'isolation.level': 'read_committed' }), {
        topics: ['pending'],
        from: { at: 'offsets', offsets: new Map([[0, 4n]]) },
      })
      await eventually(() => expect(read.events.at(-1)?.type).toBe('started'))
      await producer.commit()
      await eventually(() => expect(read.values).toEqual([4]))
    })

    test.each([3, 20])(
      'a topic that is made again with %i records, unseen, is read from its beginning',
      async (count) => {
        const topic = `again-${count}`
        await filled(topic, 5)
        const read = collect(await open(), { topics: [topic], from: WHOLE.from })
        await eventually(() => expect(read.values).toHaveLength(5))
        await new Promise((resolve) =>
          once(API.fetch, () => {
            const hold = recreate(topic, range(5, 5 + count))
            resolve(hold)
            return { hold }
          }),
        )
        await eventually(() => expect(read.values).toEqual(range(0, 5 + count)))
      },
    )

    test('a pattern is followed past the deletion of one topic', async () => {
      for (const topic of ['some-a', 'some-b']) await filled(topic, 1)
      const read = collect(await open(), { topics: /^some-/, from: WHOLE.from })
      await eventually(() => expect(read.values).toHaveLength(2))
      await admin((client) => client.deleteTopics({ topics: ['some-a'] }))
      await eventually(() =>
        expect(read.events.at(-1).message).toContain('some-a partition 0 was deleted'),
      )
      await direct.write(numbered('some-b', 0, [1]))
      await eventually(() => expect(read.values).toEqual([0, 0, 1]))
    })

    test.each([
      [[1], [102, 103, 104, 105, 1]],
      [range(1, 30), range(25, 30)],
    ])(
      'old timestamps %j at its end do not hide a partition from the last records',
      async (old, last) => {
        const topic = `late-${old.length}`
        await direct.createTopic(topic, { partitions: 12 })
        await direct.write([
          ...numbered(topic, 0, [...range(100, 106), ...old]),
          ...numbered(topic, 1, range(50, 60)),
        ])
        const { values } = await collect(await open(), {
          topics: [topic],
          from: { at: 'last', count: 5 },
          until: WHOLE.until,
        }).done
        expect(values).toEqual(last)
      },
    )

    test('commits are found where the offsets topic is not listed', async () => {
      await filled('unlisted', 3)
      await commit('unlisted', 'unlisted', 2)
      broker.intercept = ({ bytes }) => {
        if (bytes.includes('__consumer_offsets'))
          bytes.write('xx', bytes.indexOf('__consumer_offsets'))
      }
      const read = collect(await open({ 'group.id': 'unlisted' }), {
        topics: ['unlisted'],
        ...WHOLE,
        from: { at: 'group' },
      })
      expect((await read.done).values).toEqual([2])
    })

    test('a group that is not found has no commits', async () => {
      await filled('nobody', 2)
      once(API.offsetFetch, () => ({ edit: (reply) => reply.writeInt16BE(69, reply.length - 2) }))
      const read = collect(await open({ 'group.id': 'nobody' }), {
        topics: ['nobody'],
        ...WHOLE,
        from: { at: 'group' },
      })
      expect((await read.done).values).toEqual([0, 1])
      expect(broker.intercept).toBeUndefined()
    })

    test.each([1, 2])(
      'a start at an offset needs no right to the group, with %i partitions',
      async (partitions) => {
        const topic = `guarded-${partitions}`
        await filled(topic, 7, { partitions })
        // Once a group has an ACL for someone, no one else may use it.
        const acl = {
          resourceType: 3,
          resourceName: topic,
          resourcePatternType: 3,
          principal: 'User:other',
          host: '*',
          operation: 2,
          permissionType: 3,
        }
        await admin((client) => client.createAcls({ acl: [acl] }))
        const cluster = await open({ 'group.id': topic })
        const read = (from) => collect(cluster, { topics: [topic], ...WHOLE, from }).done
        await eventually(() =>
          expect(read({ at: 'group' })).rejects.toMatchObject({ code: 'NOT_AUTHORIZED' }),
        )
        expect((await read({ at: 'offsets', offsets: new Map([[0, 5n]]) })).values).toEqual([5, 6])
      },
    )
  })

  describe('writing', () => {
    test('a batch is split to what the topic takes, and only one large record fails', async () => {
      await direct.createTopic('small', { config: { 'max.message.bytes': '2000' } })
      const producer = await (await open()).producer()
      await producer.send(numbered('small', 0, range(0, 5000)))
      expect(await stored('small')).toEqual(range(0, 5000))
      await expect(
        producer.send([{ topic: 'small', partition: 0, value: Buffer.alloc(3000) }]),
      ).rejects.toThrow('max.message.bytes')
    })

    test.each([
      ['OUT_OF_ORDER_SEQUENCE_NUMBER', 45],
      ['UNKNOWN_PRODUCER_ID', 59],
      ['CORRUPT_MESSAGE', 2],
    ])('a producer goes on after %s', async (topic, code) => {
      await direct.createTopic(topic)
      const producer = await (await open()).producer()
      await producer.send(numbered(topic, 0, [0]))
      once(API.produce, ({ bytes }) => {
        // The broker refuses the damaged batch, and its answer gets another code.
        bytes[bytes.length - 2] ^= 1
        return {
          edit: (reply) => reply.writeInt16BE(code, reply.indexOf(topic) + topic.length + 8),
        }
      })
      for (const n of [1, 2]) await producer.send(numbered(topic, 0, [n]))
      expect(await stored(topic)).toEqual([0, 1, 2])
    })

    test('an idle producer outlasts its transactional id', async () => {
      await direct.createTopic('idle')
      const producer = await (await open()).producer({ transactionalId: 'idle' })
      await producer.send(numbered('idle', 0, [0]))
      await producer.commit()
      // The broker forgets an id by writing a tombstone for it.
      const states = collect(direct, { topics: ['__transaction_state'], from: WHOLE.from })
      const isExpiry = ({ key, value }) => text(key).endsWith('idle') && value === null
      await eventually(() => expect(states.records.some(isExpiry)).toBe(true))
      await states.stop()
      await producer.send(numbered('idle', 0, [1]))
      await producer.commit()
      expect(await stored('idle')).toEqual([0, 1])
    })

    test('the number of requests does not grow with the partitions', async () => {
      const counts = []
      for (const partitions of [2, 40]) {
        const topic = `wide-${partitions}`
        await direct.createTopic(topic, { partitions })
        const cluster = await open()
        const producer = await cluster.producer({ transactionalId: topic })
        const calls = []
        broker.intercept = ({ apiKey }) => void calls.push(apiKey)
        await producer.send(range(0, partitions).flatMap((n) => numbered(topic, n, [n])))
        await producer.commit()
        counts.push(
          [API.metadata, API.findCoordinator, API.produce].map(
            (key) => calls.filter((call) => call === key).length,
          ),
        )
      }
      expect(counts).toEqual([
        [1, 0, 1],
        [1, 0, 1],
      ])
    })
  })
})

describeWith(['java', 'mvn'], 'three real brokers behind proxies', () => {
  let broker
  beforeAll(async () => {
    broker = await startProxiedBroker({
      nodes: 3,
      config: { 'unclean.leader.election.interval.ms': '500' },
    })
  })
  afterAll(() => broker.stop())

  async function setUp(topic, replicas, brokers, onRetry) {
    await withAdmin(broker.brokers, (admin) =>
      admin.createTopics({
        waitForLeaders: false,
        topics: [
          {
            topic,
            replicaAssignment: [{ partition: 0, replicas }],
            configEntries: [{ name: 'unclean.leader.election.enable', value: 'true' }],
          },
        ],
      }),
    )
    const clusters = await Promise.all([
      connect({ brokers: broker.brokers[2] }),
      connect({ brokers, onRetry }),
    ])
    onTestFinished(() => Promise.all(clusters.map((cluster) => cluster.close())))
    await clusters[0].createTopic(topic)
    return clusters
  }

  test('a write waits for a leader that it has never reached, says so and repeats nothing', async () => {
    const told = []
    const [direct, cluster] = await setUp('away', [1], broker.proxies[2], (message) =>
      told.push(message),
    )
    const back = Date.now() + 6000
    let lost = 0
    broker.intercept = ({ node, apiKey }) => {
      if (node === 1 && Date.now() < back) return { drop: 'request' }
      if (apiKey === API.produce && lost++ === 0) return { drop: 'reply' }
    }
    await cluster.write(numbered('away', 0, [1, 2]))
    expect(told).toEqual([expect.stringContaining('trying again for up to 120 s')])
    expect((await collect(direct, { topics: ['away'], ...WHOLE }).done).values).toEqual([1, 2])
  })

  test(
    'after an unclean election, the records at the rewritten offsets are read',
    { timeout: 180_000 },
    async () => {
      const [direct, cluster] = await setUp('unclean', [1, 2], broker.proxies[2])
      const read = collect(cluster, { topics: ['unclean'], from: WHOLE.from })
      await direct.write(numbered('unclean', 0, range(0, 5)))
      await broker.stopNode(2)
      await direct.write(numbered('unclean', 0, range(5, 10)))
      await vi.waitUntil(() => read.values.length === 10, { timeout: 30_000 })
      // The reader looks again only once the new log has outgrown the old.
      broker.intercept = () => ({ drop: 'request' })
      await broker.stopNode(1, 'SIGKILL')
      await broker.startNode(2)
      await direct.write(numbered('unclean', 0, range(10, 20)))
      broker.intercept = undefined
      await vi.waitUntil(() => read.values.includes(19), { timeout: 30_000 })
      expect(read.values).toEqual(range(0, 20))
      expect(read.events.map(({ message }) => message).join()).toContain(
        'cut back from offset 10 to 5',
      )
    },
  )
})
