import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { startBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { describeWith, testWith } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { BIN, jsonLines, kcat, ROWTAIL, rowtail } from './run.js'

describeWith(['java', 'mvn'], 'rowtail tail on real Kafka', () => {
  let broker, address, cluster
  const write = (...texts) =>
    cluster.write(texts.map((text) => ({ topic: 'mixed', partition: 0, value: Buffer.from(text) })))
  const tail = (...args) => rowtail(['tail', '-b', address, ...args])
  const whole = ['--from', 'earliest', '--until', 'end']

  beforeAll(async () => {
    broker = await startBroker({ config: { 'auto.create.topics.enable': 'true' } })
    address = broker.brokers[0]
    cluster = await connect({ brokers: address })
    await cluster.createTopic('orders', { partitions: 4 })
    await cluster.createTopic('mixed')
    for (const [partition, codec] of ['gzip', 'snappy', 'lz4', 'zstd'].entries()) {
      const writer = await connect({ brokers: address, properties: { 'compression.type': codec } })
      const headers = ['a', '订'].map((text) => ({ key: 'trace', value: Buffer.from(text) }))
      await writer.write(
        Array.from({ length: 50 }, (_, n) => ({
          topic: 'orders',
          partition,
          headers,
          value: Buffer.from(`{"id":9007199254740993,"n":${n},"codec":"${codec}"}`),
        })),
      )
      await writer.close()
    }
    await write('{"n":1}', '{"n":\x1b[2J', '{"n":3}')
  })
  afterAll(() => cluster.close().finally(() => broker.stop()))

  testWith(
    ['kcat'],
    'it shows what kcat shows, in all four compressions, and keeps every digit',
    () => {
      const { status, stdout, stderr, lines } = tail('orders', '--format', 'json', ...whole)
      const byPlace = (a, b) => a.partition - b.partition || a.offset - b.offset
      const expected = jsonLines(kcat(address, ['-C', '-t', 'orders', '-J', '-e'])).map(
        (message) => ({
          row: JSON.parse(message.payload),
          partition: message.partition,
          offset: message.offset,
          timestamp: new Date(message.ts).toISOString(),
          headers: [0, 2].map((at) => ({
            key: message.headers[at],
            value: message.headers[at + 1],
          })),
        }),
      )
      expect({ status, stderr }).toEqual({ status: 0, stderr: '' })
      expect(lines.sort(byPlace)).toMatchObject(expected.sort(byPlace))
      expect(stdout.match(/"id":9007199254740993,/g)).toHaveLength(200)
    },
  )

  test.each([
    [['--until', 'end'], 100],
    [['--last', '7', '--until', 'end'], 7],
    [['--from', 'earliest', '--limit', '3'], 3],
    [['--from', '1:48', '-p', '1', '--until', 'end'], 2],
    [['--from', 'earliest', '--until', '2:5'], 5],
    [['--from', '1h', '--until', 'end'], 200],
    [['--from', 'latest', '--until', 'end'], 0],
  ])('%j gives %i rows', (args, count) => {
    expect(tail('orders', ...args).lines).toHaveLength(count)
  })

  test('a bad record gets one line on standard error, and reading goes on', () => {
    const { status, lines, stderr } = tail('mixed', '--columns', 'n INT', ...whole)
    expect(status).toBe(1)
    expect(lines.map(({ row }) => row.n)).toEqual([1, 3])
    expect(stderr).toMatch(
      /^rowtail: notice: reading mixed as json.*\nrowtail: mixed partition 0 offset 1: column n, byte 5: not valid JSON.*0x1b\n$/,
    )
  })

  test('it leaves no topic behind, and no group', async () => {
    const { status, stderr } = tail('ordrs')
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringContaining('orders') })
    tail('orders', '-X', 'group.id=viewer', ...whole)
    // The first group of all would create __consumer_offsets.
    expect((await cluster.topics()).map(({ name }) => name).sort()).toEqual(['mixed', 'orders'])
  })

  test('it ends quietly when the pipe closes, even on a quiet topic', () => {
    const command = `set -o pipefail; ${ROWTAIL} tail orders -b ${address} | head -n 1`
    const { status, stdout, stderr } = spawnSync('bash', ['-c', command], {
      encoding: 'utf8',
      timeout: 20_000,
    })
    expect({ status, stderr, lines: jsonLines(stdout).length }).toEqual({
      status: 0,
      stderr: 'rowtail: notice: reading orders as json; --format overrides this\n',
      lines: 1,
    })
  })

  test('it follows, and streams each row as it comes', async () => {
    const child = spawn(process.execPath, [BIN, 'tail', 'mixed', '-b', address, '--last', '1'])
    await once(child.stdout, 'data')
    const next = once(child.stdout, 'data')
    await write('{"n":4}')
    expect(jsonLines(String(await next))).toMatchObject([{ row: { n: 4 }, offset: 3 }])
    child.stdout.destroy()
    expect(await once(child, 'exit')).toEqual([0, null])
  })

  test('the demo starts a broker of its own', () => {
    const { status, lines, stderr } = rowtail(['demo'])
    expect({ status, rows: lines.length }).toEqual({ status: 0, rows: 39 })
    expect(stderr).toContain('on Apache Kafka at 127.0.0.1')
  })
})
