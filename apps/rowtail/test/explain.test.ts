import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { raw } from '@rowtail/raw'
import { dataFile, describeWith } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { rowtail } from './run.js'

const folder = mkdtempSync(join(tmpdir(), 'rowtail-test-'))
afterAll(() => rmSync(folder, { recursive: true }))

const SQL = `-- 订单表
CREATE TABLE orders (id BIGINT, next AS id + 1) WITH ( -- 参数
  'connector' = 'kafka', 'topic' = 'orders', 'format' = 'json', 'properties.max.poll.records' = '5')
`
const PROPERTIES = `# 集群地址
bootstrap.servers = PLAINTEXT://broker.invalid:9092
security.protocol=SASL_SSL
sasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required \\
  username="ada" password="s3cret";
`

function explain(save) {
  const [table, config] = [SQL, PROPERTIES].map((text, index) => {
    writeFileSync(join(folder, `${index}`), save(text))
    return join(folder, `${index}`)
  })
  const { status, stdout, stderr } = rowtail(['explain', '--table', table, '-F', config])
  return { status, stdout, stderr }
}

let clean
beforeAll(() => {
  clean = explain((text) => text)
})

test('it shows columns and settings, and no secret', () => {
  const { status, stdout } = clean
  expect(status).toBe(0)
  expect(stdout).toMatch(
    /next +BIGINT +AS id \+ 1[^]*jaas.config +\(hidden\)[^]*max.poll.records has no effect/,
  )
  expect(stdout).not.toContain('s3cret')
})

test.each([
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE with no mark', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['GBK', (text) => raw({ charset: 'GBK' }).encode({ row: { value: text } })],
])('files saved with %s work as the clean ones do', (_, save) => {
  expect(explain(save)).toEqual(clean)
})

describeWith(['$ROWTAIL_TEST_DATA'], "the vendors' manuals", () => {
  test('each complete CREATE TABLE passes, or gets the message for its typo', () => {
    const blocks = readdirSync(dataFile('../manuals'))
      .flatMap((name) =>
        readFileSync(dataFile(`../manuals/${name}`), 'utf8')
          .split('```')
          .filter((_, index) => index % 2 === 1),
      )
      .map((block) => block.replace(/^.*\n/, ''))
      .filter((block) => /CREATE (?:TEMPORARY )?TABLE/i.test(block) && !/^\s*\.\.\./m.test(block))
    const outcomes = blocks.map((input) =>
      rowtail(['explain', '--table', '-'], { input }).stderr.trim().split('\n').at(-1),
    )
    expect(outcomes.filter(Boolean).sort()).toEqual([
      "Did you mean 'STRING'?",
      "Did you mean 'STRING'?",
      'Did you mean to put a comma here?',
    ])
    expect(outcomes.length).toBeGreaterThan(12)
  })
})
