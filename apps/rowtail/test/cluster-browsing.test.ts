import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { kafkaClasspath, startBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { describeWith, openTerminal } from '@rowtail/test-support'
import { Kafka, logLevel } from 'kafkajs'
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest'
import { kcat, ROWTAIL, rowtail, scratchFile } from './run.js'

const NOW = Date.now() - 3_600_000
const record = (topic, partition, value, more) => ({
  topic,
  partition,
  value: value && Buffer.from(JSON.stringify(value)),
  ...more,
})

describeWith(['java', 'mvn', 'tmux', 'kcat'], 'everyday tasks on real Kafka', () => {
  let broker, address, cluster, member

  beforeAll(async () => {
    broker = await startBroker({
      config: {
        'authorizer.class.name': 'org.apache.kafka.metadata.authorizer.StandardAuthorizer',
        'allow.everyone.if.no.acl.found': 'true',
        'message.max.bytes': '8000000',
        'group.consumer.min.heartbeat.interval.ms': '100',
        'group.consumer.heartbeat.interval.ms': '200',
      },
    })
    ;[address] = broker.brokers
    cluster = await connect({ brokers: address, properties: { 'max.request.size': '8000000' } })
    const config = { 'cleanup.policy': 'compact,delete', 'retention.ms': '7200000' }
    await cluster.createTopic('orders', { partitions: 2, config })
    for (const topic of ['all-orders', 'big', 'guarded']) await cluster.createTopic(topic)
    await cluster.createTopic('many', { partitions: 3 })
    const items = Array.from({ length: 20_000 }, (_, n) => ({
      n,
      part: { note: n === 17_000 ? 'needle' : 'hay'.repeat(9) },
    }))
    await cluster.write([
      ...Array.from({ length: 300 }, (_, id) =>
        record(
          'orders',
          id % 2,
          id === 200 ? null : { id, customer: { city: id % 3 ? 'Lyon' : 'Pau' } },
          {
            key: Buffer.from(id % 100 === 0 || id === 298 ? 'special' : `k${id}`),
            timestamp: NOW + id,
          },
        ),
      ),
      ...Array.from({ length: 24_000 }, (_, n) =>
        record('many', n % 3, { n }, { timestamp: NOW + n }),
      ),
      record('big', 0, { items }),
    ])
    const source = join(import.meta.dirname, 'fixtures/Member.java')
    member = spawn('java', ['-cp', await kafkaClasspath(), source, address, 'orders'], {
      stdio: ['pipe', 'pipe', 'ignore'],
    })
    await once(member.stdout, 'data')
  })
  afterAll(async () => {
    member?.kill()
    await cluster?.close()
    await broker?.stop()
  })

  function named(clusters) {
    const home = scratchFile('config')
    mkdirSync(join(home, 'rowtail'), { recursive: true })
    for (const [name, text] of Object.entries(clusters))
      writeFileSync(join(home, `rowtail/${name}.properties`), text)
    return home
  }

  describe('on the screen', () => {
    /** `keys` fails beyond ten presses. Text that is typed is free. */
    async function open(
      args = '',
      clusters = { local: `bootstrap.servers=${address}` },
      first = 'local › Topics',
    ) {
      const terminal = openTerminal()
      onTestFinished(() => terminal.close())
      terminal.run(`XDG_CONFIG_HOME=${named(clusters)} ${ROWTAIL} ${args}; echo status $?`)
      await terminal.waitFor(first)
      if (first.endsWith('Topics')) await terminal.waitFor('orders')
      let pressed = 0
      const keys = (names, wanted) => {
        expect((pressed += names.length)).toBeLessThanOrEqual(10)
        terminal.press(...names)
        return terminal.waitFor(wanted)
      }
      return { ...terminal, keys }
    }

    test("from a cold start to a topic's newest record", async () => {
      const { keys, type, waitFor } = await open()
      await waitFor(/orders +2 +300 +(?:59 min|1 h) ago/)
      type('orders')
      await keys(['Enter'], '100 records')
      expect(await keys(['Enter'], 'Row +I')).toMatch(
        /local › orders[^]*partition 1 offset 149[^]*id +299/,
      )
    })

    test("to one key's history, tombstone included", async () => {
      const { keys, type } = await open()
      type('orders')
      await keys(['Enter'], '100 records')
      const screen = await keys(['Up', '='], '300 records · 4 found')
      expect(screen).toMatch(
        /key special[^]*\+I +0 +0 [^]*\+I +0 +50 [^]*·· +0 +100 .*tombstone[^]*\+I +0 +149 /,
      )
    })

    test('to the record where a group is stuck, and the one before it', async () => {
      const { keys } = await open()
      await keys(
        ['Tab'],
        /java-classic +148 +Stable, 1 member[^]*orders 1 +2 +150 +148 +worker on 127/,
      )
      expect(await keys(['Enter'], 'Row +I')).toMatch(/orders partition 1 offset 2[^]*id +5/)
      await keys(['Left'], /offset 1\b[^]*id +3/)
    })

    test('to a field deep in a 1 MB record, and the records like it', async () => {
      const { keys, type } = await open()
      type('big')
      await keys(['Enter'], '1 record')
      await keys(['Enter', '/'], 'find:')
      type('NEEDLE')
      expect(await keys(['Enter'], '1 of 1 found')).toMatch(
        /note +"needle"[^]*items\[17001\]\.part\.note/,
      )
      await keys(['='], /\/items\[17001\][^]*1 found/)
    })

    test('to another topic and back, to the same place', async () => {
      const { keys, type } = await open()
      type('orders')
      await keys(['Enter'], '100 records')
      await keys(['Up', 'Up'], '2 below')
      await keys(['Escape'], 'filter: orders')
      await keys(['C-u'], 'type a part')
      type('many')
      await keys(['Enter'], /› many[^]*23999/)
      await keys(['Tab'], /› orders[^]*2 below/)
    })

    test('to another cluster, which may be away', async () => {
      const clusters = {
        local: `bootstrap.servers=${address}`,
        gone: 'bootstrap.servers=127.0.0.1:1',
      }
      const { keys, waitFor } = await open('tail orders -c local', clusters, '100 records')
      await keys(['Escape'], 'local › Topics')
      await keys(['Escape'], /Clusters[^]*gone +127.0.0.1:1/)
      await keys(['Up', 'Enter'], /gone › Topics[^]*nothing is listening/)
      await keys(['C-c'], 'status')
      await waitFor('status 0')
    })

    test('a backlog is in time order, and the top loads what left the buffer', async () => {
      const { press, waitFor } = await open(
        'tail many -c local --from earliest',
        undefined,
        '24,000 records',
      )
      const numbers = (screen) =>
        [...screen.matchAll(/^\+I.* (\d+) *$/gm)].map(([, n]) => Number(n))
      const isRun = (found) => found.length > 15 && found.every((n, at) => n === found[0] + at)
      expect(numbers(await waitFor('14,000 left the buffer'))).toSatisfy(isRun)
      press('g')
      await waitFor(/ 14000 *$/m)
      press('Up')
      expect(numbers(await waitFor(/ 13999 *$/m))).toSatisfy(isRun)
      press('g')
      await waitFor(/ 13500 *$/m)
      press('G')
      await waitFor(/ 23999 *$/m)
    })

    test("a topic's page has its settings, and without their ACL the rest", async () => {
      const admin = new Kafka({ brokers: [address], logLevel: logLevel.NOTHING }).admin()
      await admin.connect()
      // Describe, on the topic, allowed. With an ACL on it, nothing else is.
      const acl = {
        resourceType: 2,
        resourceName: 'guarded',
        resourcePatternType: 3,
        principal: 'User:*',
        host: '*',
        operation: 8,
        permissionType: 3,
      }
      await admin.createAcls({ acl: [acl] }).finally(() => admin.disconnect())
      const { keys, type } = await open()
      type('orders')
      await keys(['Right'], /retention +time: 2 h[^]*compaction +on[^]*1 +1 +1 +1 +0 +150/)
      await keys(['Escape'], 'filter: orders')
      await keys(['C-u'], 'type a part')
      type('guarded')
      await keys(['Right'], /Hidden: .*[^]*ACL[^]*0 +1 +1 +1 +0 +0/)
    })
  })

  test("groups has Java's members and commits in both protocols, and changes nothing", async () => {
    const before = kcat(address, ['-L', '-J'])
    const { status, lines } = rowtail(['groups', 'orders', '-b', address])
    expect([status, lines.map(({ group }) => group)]).toEqual([
      0,
      ['java-classic', 'java-consumer'],
    ])
    for (const line of lines) {
      const [{ id }] = line.members
      expect(line).toMatchObject({
        state: 'Stable',
        lag: 148,
        members: [{ clientId: 'worker', host: '127.0.0.1' }],
      })
      expect(line.partitions).toEqual([
        {
          topic: 'orders',
          partition: 0,
          committed: null,
          start: 0,
          end: 150,
          lag: null,
          member: id,
        },
        { topic: 'orders', partition: 1, committed: 2, start: 0, end: 150, lag: 148, member: id },
      ])
    }
    expect(rowtail(['groups', 'many', '-b', address])).toMatchObject({
      status: 0,
      stdout: '',
      stderr: expect.stringContaining('no group'),
    })
    expect(rowtail(['groups', 'order', '-b', address]).stderr).toContain("Did you mean 'orders'")
    expect(kcat(address, ['-L', '-J'])).toBe(before)
  })

  test.each([
    ['-C -t orders -e', 299],
    ['-Ce -t orders -o -3 -p 1', 3],
    ['-t orders -p 1 -o 140 -e -q -J', 10],
    [`tail -t orders -o s@${NOW + 10} -o e@${NOW + 15} -e`, 5],
    ['--topic orders --from-beginning --max-messages 7', 7],
  ])('the habit %s works', (args, rows) => {
    const { status, lines } = rowtail([...args.split(' '), '--bootstrap-server', address])
    expect([status, lines.length]).toEqual([0, rows])
  })

  test('the default cluster gives way to other brokers, and completes topics', () => {
    const env = {
      ...process.env,
      XDG_CONFIG_HOME: named({
        local: `bootstrap.servers=${address}`,
        locked: 'bootstrap.servers=127.0.0.1:1\nsecurity.protocol=SSL',
      }),
    }
    const run = (cluster, ...args) =>
      rowtail(args, { env: { ...env, ROWTAIL_CLUSTER: cluster } }).stdout
    expect(run('local')).toContain('orders\n')
    expect(run('locked', 'topics', '-b', address)).toContain('orders\n')
    expect(run('locked', '__complete', 'tail', '-c', 'local', 'or')).toBe('orders\n')
    expect(run('locked', '__complete', 'groups', '')).toBe('')
  })

  test('produce takes a key, headers, a partition and a tombstone', async () => {
    await cluster.createTopic('sent', { partitions: 3 })
    const produce = (input, ...args) =>
      rowtail(['produce', 'sent', '-b', address, '-p', '2', ...args], { input }).status
    expect([
      produce('{"a":1}', '--key', 'k', '-H', 'a=b=c', '-H', 'n'),
      produce('', '--key', 'k', '--tombstone'),
    ]).toEqual([0, 0])
    expect(kcat(address, ['-Ct', 'sent', '-eqZ', '-f', '%p %k %h %s\n'])).toMatch(
      /^2 k a=b=c,n=NULL \{"a":1\}\n2 k {2}NULL\n$/,
    )
  })

  test.each(['file', 'pipe'])(
    'a capture in a %s goes by key to a topic with fewer partitions',
    async (kind) => {
      const keys = Array.from({ length: 30 }, (_, n) => `k${n}`)
      const lines = keys.map((key, n) =>
        JSON.stringify({ topic: 't', partition: Math.floor(n / 6), offset: n, key, value: 'v' }),
      )
      const input = ['{"rowtail":"capture","version":1}', ...lines].join('\n')
      for (const topic of [kind, `${kind}-judge`])
        await cluster.createTopic(topic, { partitions: 2 })
      const result = rowtail(
        ['produce', kind, '-b', address, '--file', kind === 'pipe' ? '-' : scratchFile('c', input)],
        { input },
      )
      expect([result.status, result.stderr]).toEqual([
        0,
        expect.stringContaining('all records go by their keys'),
      ])
      kcat(
        address,
        ['-Pt', `${kind}-judge`, '-K:', '-X', 'partitioner=murmur2'],
        keys.map((key) => `${key}:v\n`).join(''),
      )
      const placed = (topic) =>
        kcat(address, ['-Ct', topic, '-eq', '-f', '%p %k\n']).split('\n').sort()
      await vi.waitFor(() => expect(placed(kind)).toEqual(placed(`${kind}-judge`)))
    },
  )
})
