import { execFileSync } from 'node:child_process'
import { chmodSync, mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { testWith } from '@rowtail/test-support'
import { expect, test } from 'vitest'
import { ROWTAIL, rowtail, scratchFile } from './run.js'

const capture = (records) =>
  [
    { rowtail: 'capture', version: 1 },
    ...records.map((record, offset) => ({ topic: 't', partition: 0, offset, ...record })),
  ]
    .map((line) => JSON.stringify(line))
    .join('\n')

const ORDERS = capture([
  {
    key: 'a',
    value: '{"id":9007199254740993,"status":"PAID","customer":{"city":"Lyon"},"count":1}',
    headers: [{ key: 'app', value: 'web' }],
  },
  { key: 'b', value: '{"id":2,"status":1,"customer":{"city":"Caf\\u00e9 \\"X\\""}}' },
  { key: 'a', value: '{"id":3,"status":"1"}' },
  { key: 'c', value: '{"id":4,"status":"PAID"}' },
  { key: 'c', value: null },
])
const tail = (...args) => rowtail(['tail', '--file', '-', ...args], { input: ORDERS })

test.each([
  ['id, customer.city AS city', '{"id":9007199254740993,"city":"Lyon"}'],
  ["key, headers['app'] app, `offset`", '{"key":"a","app":"web","offset":0}'],
  ['id + 1', '{"id + 1":9007199254740994}'],
  ['customer.city AS __proto__', '{"__proto__":"Lyon"}'],
  [
    'LOWER(status) AS low, *',
    '{"low":"paid","id":9007199254740993,"status":"PAID","customer":{"city":"Lyon"},"count":1}',
  ],
])('--select %s', (list, row) => {
  expect(tail('--select', list, '--limit', '1', '--output', 'row').stdout).toBe(`${row}\n`)
})

test('a condition sees the fields that the list leaves out, and a misspelt field is named', () => {
  const { lines, stderr } = tail('--select', 'customer.cty', '--where', 'id = 2')
  expect([lines.map(({ row }) => row), stderr]).toEqual([
    [{ cty: null }],
    expect.stringContaining("Did you mean 'customer.city'"),
  ])
})

test.each([
  [
    ['--count-by', 'status'],
    '{"status":"PAID","count":2}\n{"status":1,"count":1}\n{"status":"1","count":1}\n',
  ],
  [['--count-by', 'status', '--limit', '1'], '{"status":"PAID","count":2}\n'],
  [['--count-by', 'count', '--output', 'csv'], 'count,_count\n,3\n1,1\n'],
  [['--count-by', 'key', '--state'], '{"key":"a","count":1}\n{"key":"b","count":1}\n'],
  [['--grep', 'CAFÉ "x"', '--select', 'id', '--output', 'row'], '{"id":2}\n'],
  [['--grep', 'app=WEB', '--count-by', 'key'], '{"key":"a","count":1}\n'],
  [['--output', 'value', '--where', 'id = 3', '--limit', '1'], '{"id":3,"status":"1"}'],
  [['--output', 'value', '--where', "key = 'c'"], '{"id":4,"status":"PAID"}\n\n'],
])('%j', (args, stdout) => {
  const { status, stdout: printed } = tail(...args)
  expect([status, printed.split('\n').sort()]).toEqual([0, stdout.split('\n').sort()])
  if (args[1] === 'status') expect(printed).toBe(stdout)
})

test('--output value leaves any bytes as they are', () => {
  const input = capture([{ valueBase64: 'H4sIAP8A' }])
  const { stdout } = rowtail(['tail', '--file', '-', '--output', 'value', '--limit', '1'], {
    encoding: 'base64',
    input: Buffer.from(input),
  })
  expect(stdout).toBe('H4sIAP8A')
})

test('infer learns from the records that a search finds', () => {
  expect(
    rowtail(['infer', '--file', '-', '--where', 'id = 4'], { input: ORDERS }).stdout,
  ).not.toContain('customer')
})

test.each([
  ['tail --file - --select a,b.a', 'AS'],
  ['tail --file - --select count(a)', 'aggregates'],
  ['tail --file - --select a --output capture', '--select'],
  ['produce t --tombstone --dry-run', '--key'],
  ['-C -t t -c 5', '--limit 5'],
  ['-t t -o 42', '--from PARTITION:42'],
  ['-t t -f %s', '--output value'],
  ['--topic t --group g', '--from group'],
  ['-t t -o end --from earliest', 'leave out --from'],
  ['-P -t t -K:', '--key'],
  ['tail t -c ../x', 'no cluster'],
])('%s is refused, with %s', (args, advice) => {
  expect(rowtail(args.split(' '), { input: ORDERS })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(advice),
  })
})

function configured() {
  const home = scratchFile('config')
  mkdirSync(join(home, 'rowtail'), { recursive: true })
  writeFileSync(
    join(home, 'rowtail/prod.properties'),
    'bootstrap.servers=127.0.0.1:1\nsasl.password=s3cret\nschema.registry.url=http://ada:s3/c,r@t@127.0.0.1:2\nbasic.auth.user.info=a:s3cret',
  )
  return { ...process.env, XDG_CONFIG_HOME: home }
}

test('clusters shows no secret', () => {
  expect(rowtail(['clusters'], { env: configured() }).lines).toEqual([
    {
      name: 'prod',
      brokers: '127.0.0.1:1',
      security: 'PLAINTEXT',
      registry: 'http://(hidden)@127.0.0.1:2',
      default: false,
    },
  ])
})

const COMPLETES = {
  bash: (line) =>
    `source <(rowtail completion bash); COMP_LINE='${line}'; COMP_POINT=\${#COMP_LINE}; _rowtail; printf '%s\\n' "\${COMPREPLY[@]}"`,
  zsh: (line) =>
    `compdef() { :; }; compadd() { shift; print -l -- "$@"; }; source <(rowtail completion zsh); words=(${line}); CURRENT=$#words; _rowtail`,
  fish: (line) => `rowtail completion fish | source; complete -C '${line}'`,
}

for (const [shell, script] of Object.entries(COMPLETES))
  testWith([shell], `${shell} completes commands, flags, formats and clusters`, () => {
    const bin = scratchFile('rowtail', `#!/bin/sh\nexec ${ROWTAIL} "$@"`)
    chmodSync(bin, 0o755)
    const env = { ...configured(), PATH: `${dirname(bin)}:${process.env.PATH}` }
    const lines = ['gr', 'tail --count', 'tail t --format max', 'tail -c p'].map((line) =>
      script(`rowtail ${line}`),
    )
    expect(execFileSync(shell, ['-c', lines.join('\n')], { env, encoding: 'utf8' })).toBe(
      'groups\n--count-by\nmaxwell-json\nprod\n',
    )
  })
