import { sharedBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { describeWith } from '@rowtail/test-support'
import { beforeAll, expect, test } from 'vitest'
import { rowtail, scratchFile } from './run.js'

const dry = (input, ...args) => rowtail(['produce', 't', '--dry-run', ...args], { input })

test('a bad row is named by its line, and the summary counts the rest', () => {
  const { status, lines, stderr } = dry(
    '{"n":1,"d":"2.50"}\n{"n":"x"}\n{"n":\n{"n":9007199254740993,"typo":1}\n',
    '--columns',
    'n BIGINT, d DECIMAL(5,2)',
    '--format',
    'csv',
  )
  expect([status, lines.map(({ value }) => value)]).toEqual([1, ['1,2.50', '9007199254740993,']])
  expect(stderr).toMatch(
    /line 2: column n.*\n.*line 3: .*\n.*no column takes the field typo.*\n.*would write 2 records to t; left out 2 bad rows/,
  )
})

test('a row that is too large for Kafka is a bad row', () => {
  expect(dry(`{"s":"${'x'.repeat(2 ** 20)}"}\n{"s":""}\n`).stderr).toMatch(
    /line 1: .*max.request.size.*\n.*would write 1 record/,
  )
})

test('CSV, plain lines and untyped JSON', () => {
  expect(dry('b;a\n1,5;2\n', '--columns', 'a INT, b STRING', '--header').lines[0].value).toBe(
    '{"a":2,"b":"1,5"}',
  )
  expect(dry('a,b\nc,d\n', '--format', 'raw').lines.map(({ value }) => value)).toEqual([
    'a,b',
    'c,d',
  ])
  expect(dry('{"n":1.10000000000000000001}').lines[0].value).toBe('{"n":1.10000000000000000001}')
})

test('a changelog into an insert-only table writes nothing', () => {
  const file = scratchFile('in.jsonl', '{"kind":"+I","row":{"n":1}}\n{"kind":"-D","row":{"n":1}}\n')
  expect(dry('', '--file', file)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('line 2 is an update or a delete'),
  })
})

describeWith(['java', 'mvn'], 'rowtail produce on real Kafka', () => {
  let broker, flags
  beforeAll(async () => {
    broker = await sharedBroker()
    flags = ['-b', broker.brokers[0]]
    const cluster = await connect({ brokers: broker.brokers })
    for (const topic of ['produce-first', 'produce-copy', 'produce-again'])
      await cluster.createTopic(topic, { partitions: 3 })
    await cluster.close()
  })
  const tail = (topic, ...args) =>
    rowtail(['tail', topic, ...flags, '--from', 'earliest', '--until', 'end', ...args])

  test('what tail prints can be written again, and a capture byte for byte', () => {
    const columns = ['--columns', 'id BIGINT, at TIMESTAMP(3), b BYTES']
    const input =
      '{"kind":"+I","row":{"id":9007199254740993,"at":"2024-03-01T12:30:00.120","b":"/w=="},"headers":[{"key":"h","valueBase64":"/g=="}],"keyBase64":"/Q=="}\n'
    expect(rowtail(['produce', 'produce-first', ...flags, ...columns], { input })).toMatchObject({
      status: 0,
      stderr: 'rowtail: wrote 1 record to produce-first\n',
    })
    const printed = tail('produce-first', ...columns)
    expect(printed.lines).toMatchObject([JSON.parse(input)])
    rowtail(['produce', 'produce-again', ...flags, ...columns], { input: printed.stdout })
    expect(tail('produce-again', ...columns).stdout).toContain(
      '"row":{"id":9007199254740993,"at":"2024-03-01T12:30:00.120","b":"/w=="}',
    )

    const capture = tail('produce-first', '--output', 'capture').stdout
    rowtail(['produce', 'produce-copy', ...flags], { input: capture })
    expect(tail('produce-copy', '--output', 'capture').stdout).toBe(
      capture.replace('"produce-first"', '"produce-copy"'),
    )
  })
})

test('a delete far behind plain rows is refused before anything is written', () => {
  const file = scratchFile(
    'rows.jsonl',
    `${'{"a":1}\n'.repeat(200_000)}{"kind":"-D","row":{"a":1}}`,
  )
  const { status, stdout, stderr } = rowtail(['produce', 't', '--dry-run', '--file', file])
  expect({ status, written: stdout.length }).toEqual({ status: 2, written: 0 })
  expect(stderr).toContain('line 200001 is an update or a delete')
})
