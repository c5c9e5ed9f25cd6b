// What cannot be kept is told of, and what can be is kept.
import { expect, test } from 'vitest'
import { rowtail, scratchFile } from './run.js'

const produce = (input, ...flags) => rowtail(['produce', 't', '--dry-run', ...flags], { input })

test.each([';', '|', '\t'])(
  'CSV with %j is found although every row has a quoted line break',
  (delimiter) => {
    const input = 'id;note\n1;"a\nb"\n2;"c\nd"\n'.replaceAll(';', delimiter)
    expect(rowtail(['tail', '--file', '-'], { input }).lines.map(({ row }) => row)).toEqual([
      { id: '1', note: 'a\nb' },
      { id: '2', note: 'c\nd' },
    ])
  },
)

test.each([
  ['{"a":null}', ['--format', 'csv', '--columns', 'a STRING'], 'cannot be told from NULL'],
  [
    '{"a":"N"}',
    ['--format', 'csv', '--columns', 'a STRING', '-O', 'csv.null-literal=N'],
    'cannot be told from NULL',
  ],
  [
    '{"a":["2024-01-01 00:00:00.123456"]}',
    ['--format', 'avro', '--columns', 'a ARRAY<TIMESTAMP(3)>'],
    'a[] has more digits',
  ],
  ['{"kind":"+I","row":{"value":5}}', ['--format', 'msgpack'], 'no object'],
])('%s with %j has a notice', (input, flags, notice) => {
  expect(produce(input, ...flags)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(notice),
  })
})

test.each([
  [
    '--avsc',
    's.avsc',
    '{"type":"record","name":"R","fields":[{"name":"a","type":["null","double"]}]}',
  ],
  ['--proto', 's.proto', 'syntax = "proto3"; message R { double a = 1; }'],
])('with %s, a double that prints as a whole number is written', (flag, name, schema) => {
  const { lines, stderr } = produce('{"a":1152921504606847000}', flag, scratchFile(name, schema))
  expect(lines, stderr).toHaveLength(1)
  expect(Buffer.from(lines[0].valueBase64, 'base64').readDoubleLE(1)).toBe(2 ** 60)
})

test('a container that is cut off in its header is damage', () => {
  const { status, stderr } = rowtail(['tail', '--file', '-'], {
    input: 'Obj\x01\x04\x14avro.codec',
  })
  expect(stderr).toContain('cut off inside its header')
  expect(status).toBe(1)
})

test('a value under an unknown name is not shown from a broken file', () => {
  const properties = scratchFile('x.properties', 'security.protocol=SASL_SSLmy.thing=HUNTER2\n')
  const yaml = scratchFile('a.yaml', "sink:\n  properties.my.thing: 'HUNTER2\n")
  for (const args of [
    ['infer', '--file', '-', '-F', properties],
    ['explain', yaml],
  ]) {
    const { stdout, stderr } = rowtail(args, { input: '{"a":1}' })
    expect(stdout + stderr).toMatch(/security\.protocol|my\.thing/)
    expect(stdout + stderr).not.toContain('HUNTER2')
  }
})
