// Names from records and from brokers may hold anything. They must stay text in a terminal, in SQL and in a shell.
import { startProxiedBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { describeWith, propertyRuns } from '@rowtail/test-support'
import fc from 'fast-check'
import { Kafka, logLevel } from 'kafkajs'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { execFile } from 'node:child_process'
import { BIN, rowtail, scratchFile } from './run.js'

/** What a terminal acts on: control characters but the line break, and the marks that reorder text. */
const ACTIVE = /[^\P{Cc}\n]|[\u202a-\u202e\u2066-\u2069]/u

test("infer's table holds no control character, and reads the same rows", () => {
  const pieces = [
    'a',
    '`',
    '"',
    "'",
    '\\',
    '\n',
    '\r',
    '\x1b[2J',
    '\x9b',
    '\u202e',
    '--',
    '*/',
    ');',
    '${x}',
    '😀',
  ]
  const names = fc.uniqueArray(
    fc.string({ unit: fc.constantFrom(...pieces), minLength: 1, maxLength: 4 }),
    {
      minLength: 1,
      maxLength: 6,
    },
  )
  fc.assert(
    fc.property(names, (chosen) => {
      const fields = Object.fromEntries(chosen.map((name, index) => [name, index]))
      const row = { ...fields, nested: fields }
      const file = scratchFile('in.jsonl', `${JSON.stringify(row)}\n`)
      const inferred = rowtail(['infer', '--file', file])
      expect(inferred.status, inferred.stderr).toBe(0)
      expect(inferred.stdout + inferred.stderr).not.toMatch(ACTIVE)
      const table = scratchFile('table.sql', inferred.stdout)
      expect(rowtail(['tail', '--file', file, '--table', table]).lines[0].row).toEqual(row)
    }),
    { seed: 1, numRuns: propertyRuns(10) },
  )
})

describeWith(['java', 'mvn'], 'names that a broker supplies', () => {
  // Kafka allows any group and client id. It allows no odd topic, so the proxy swaps these two names.
  const STORED_TOPIC = 'a-stored-topic-name'
  const ODD_TOPIC = 'a$(x);\x1b[2J\x1b]0;titl\x07'
  const GROUP = 'group\x1b[2J\x9b\u202e\nforged'
  const CLIENT = 'client\x1b]0;title\x07'
  let broker, consumer

  function swap(bytes, from, to) {
    for (let at = bytes.indexOf(from); at >= 0; at = bytes.indexOf(from, at + 1))
      bytes.write(to, at)
  }

  /** The proxy runs in this process, so the command must not block it. */
  function run(...args) {
    return new Promise((resolve, reject) => {
      execFile(process.execPath, [BIN, ...args], (error, stdout, stderr) =>
        error ? reject(error) : resolve({ stdout, stderr }),
      )
    })
  }

  beforeAll(async () => {
    broker = await startProxiedBroker()
    const cluster = await connect({ brokers: broker.brokers })
    for (const topic of [STORED_TOPIC, 'a-plain-topic']) await cluster.createTopic(topic)
    await cluster.write([{ topic: STORED_TOPIC, partition: 0, value: Buffer.from('{"id":1}') }])
    await cluster.close()
    const kafka = new Kafka({
      clientId: CLIENT,
      brokers: [...broker.brokers],
      logLevel: logLevel.NOTHING,
    })
    consumer = kafka.consumer({ groupId: GROUP, maxWaitTimeInMs: 100 })
    await consumer.subscribe({ topic: STORED_TOPIC, fromBeginning: true })
    const committed = new Promise((resolve) => consumer.on(consumer.events.COMMIT_OFFSETS, resolve))
    await consumer.run({ eachMessage: async () => {} })
    await committed
    broker.intercept = ({ bytes }) => {
      swap(bytes, ODD_TOPIC, STORED_TOPIC)
      return { edit: (reply) => swap(reply, STORED_TOPIC, ODD_TOPIC) }
    }
  })
  afterAll(async () => {
    await consumer?.disconnect()
    await broker?.stop()
  })

  test.each([
    ['topics', 'names'],
    ['topics', 'table'],
    ['topics', 'jsonl'],
    ['groups', 'table'],
    ['groups', 'jsonl'],
  ])('%s --output %s escapes them', async (command, output) => {
    const { stdout, stderr } = await run(command, '-b', broker.proxies[0], '--output', output)
    expect(stdout).toContain('a$(x);')
    expect(stdout + stderr).not.toMatch(ACTIVE)
    expect(stdout).not.toMatch(/^forged/m)
  })

  test('JSON Lines keep them whole', async () => {
    const { stdout } = await run('groups', '-b', broker.proxies[0])
    expect(JSON.parse(stdout)).toMatchObject({
      group: GROUP,
      members: [{ clientId: CLIENT }],
      partitions: [{ topic: ODD_TOPIC }],
    })
  })

  test('completion offers only plain words', async () => {
    const { stdout } = await run('__complete', 'tail', '-b', broker.proxies[0], 'a')
    expect(stdout).toBe('a-plain-topic\n')
  })
})
