import { once } from 'node:events'
import { createServer } from 'node:http'
import { avro } from '@rowtail/avro'
import { sharedBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { describeWith, openTerminal, testWith } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { ROWTAIL, rowtail, scratchFile, startRowtail } from './run.js'

const schema = JSON.stringify({ type: 'record', name: 'R', fields: [{ name: 'id', type: 'long' }] })

describeWith(['java', 'mvn'], 'an unknown topic on real Kafka', () => {
  let broker, registry, flags
  beforeAll(async () => {
    broker = await sharedBroker()
    registry = createServer((_, response) =>
      response.setHeader('content-type', 'application/json').end(JSON.stringify({ schema })),
    )
    await once(registry.listen(0, '127.0.0.1'), 'listening')
    flags = [
      '-b',
      broker.brokers[0],
      '--registry',
      `http://127.0.0.1:${registry.address().port}`,
      '--from',
      'earliest',
      '--until',
      'end',
    ]
    const cluster = await connect({ brokers: broker.brokers })
    await cluster.createTopic('capture-framed', { partitions: 1 })
    await cluster.createTopic('capture-numbers', { partitions: 2 })
    await cluster.write(
      [0, 1, 2].map((n) => ({
        topic: 'capture-framed',
        partition: 0,
        key: Buffer.of(255, n),
        headers: [
          { key: 'h', value: Buffer.of(200) },
          { key: 'h', value: null },
        ],
        value: Buffer.concat([
          Buffer.of(0, 0, 0, 0, 7),
          avro({ schema }).encode({ row: { id: 2n ** 62n + BigInt(n) } }),
        ]),
      })),
    )
    await cluster.write(
      Array.from({ length: 30_000 }, (_, n) => ({
        topic: 'capture-numbers',
        partition: n % 2,
        value: Buffer.from(`{"n":${n}}`),
      })),
    )
    await cluster.close()
  })
  afterAll(() => registry.close())

  test('a capture replays offline as the topic reads, and up to a cut', async () => {
    const live = await startRowtail(['tail', 'capture-framed', ...flags]).done
    expect(live.stderr).toContain('reading capture-framed as avro-confluent')
    expect(live.stdout).toContain('"id":4611686018427387906')
    const capture = (
      await startRowtail(['tail', 'capture-framed', ...flags, '--output', 'capture']).done
    ).stdout
    expect(rowtail(['tail', '--file', scratchFile('all', capture)]).stdout).toBe(live.stdout)

    expect(rowtail(['infer', '--file', scratchFile('all', capture)]).stdout).toContain(
      "avro-confluent.url' = 'http://<host:port>'",
    )

    const cut = rowtail(['tail', '--file', scratchFile('cut', capture.slice(0, -20))])
    expect(cut.lines).toEqual(live.lines.slice(0, 2))
    expect(cut.stderr).toMatch(/cut off/)
  })

  testWith(
    ['tmux'],
    'the picker opens a topic, and a search and a jump reach beyond the buffer',
    async () => {
      const terminal = openTerminal()
      onTestFinished(() => terminal.close())
      terminal.run(`${ROWTAIL} topics -b ${broker.brokers[0]}`)
      await terminal.waitFor(/\b([1-9]\d*) of \1\b/)
      terminal.type('capture-num')
      await terminal.waitFor(/\b1 of \d+/)
      terminal.press('Enter')
      await terminal.waitFor('100 records')
      terminal.type('/n = 7\r')
      expect(await terminal.waitFor('30,000 records · 1 found')).toMatch(/\+I +1 +3 \S+ +7/)
      terminal.press('Escape')
      await terminal.waitFor('100 records')
      terminal.type(':1:5000\r')
      await terminal.waitFor(/\+I +1 +5000 \S+ +10001/)
      terminal.press('i')
      await terminal.waitFor(/numbers +1 +5,000 +15,000 +15,000 +0/)
    },
  )
})
