import { readFileSync } from 'node:fs'
import { stringify } from '@rowtail/json'
import { tableFromSql } from '@rowtail/table'
import { flinkRefusals } from '@rowtail/table/internal'
import { expect, test } from 'vitest'

const read = (table, text) => table.inspect({ topic: 't', value: Buffer.from(text) })
const WITH =
  "WITH ('connector' = 'kafka', 'topic' = 't', 'properties.bootstrap.servers' = 'localhost:9092', 'scan.startup.mode' = 'earliest-offset', 'format' = 'json')"
const ORDERS = `CREATE TABLE orders (id BIGINT, note STRING) ${WITH};`

/** Zeros at the end of a fraction, and quotes around a number, are spelling. */
const spelled = (value) =>
  JSON.parse(stringify(value).replace(/(?<=^|[[:,])-?\d{16,}(?=$|[\]},])/g, '"$&"'), (_, item) =>
    /^(?:string|number)$/.test(typeof item)
      ? String(item).replace(/(?<=\d)(?:(\.\d*[1-9])0*|\.0+)(Z?)$/, '$1$2')
      : item,
  )

const answers = readFileSync(new URL('fixtures/flink-answers.jsonl', import.meta.url), 'utf8')
test.each(
  answers
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line)),
)("$id has Flink's answer", ({ sql, value, answer }) =>
  expect(spelled(read(tableFromSql(sql), value).changes[0].row.answer)).toEqual(spelled(answer)),
)

test.each([
  ["ALTER TABLE orders SET ('topic' = 'altered')", 'altered'],
  ["SELECT * FROM orders /*+ OPTIONS('topic' = 'hinted') */", 'hinted'],
  [
    "ALTER TABLE orders SET ('topic' = 'a'); SELECT id FROM orders /*+ OPTIONS('topic'='b') */ AS o",
    'b',
  ],
  [
    "/* ALTER TABLE orders SET ('topic' = 'no') */ SELECT '/*+ OPTIONS(''topic''=''no'') */' FROM orders",
    't',
  ],
])('after %s, the topic is %s', (statements, topic) => {
  expect(tableFromSql(ORDERS + statements).options.topic).toBe(topic)
})

test('ALTER TABLE changes columns', () => {
  const table = tableFromSql(
    `${ORDERS} ALTER TABLE orders ADD (twice AS id * 2 FIRST); ALTER TABLE orders DROP note; ALTER TABLE orders RENAME TO sales`,
  )
  expect(table.name).toBe('sales')
  expect(Object.entries(read(table, '{"id":2,"note":"a"}').changes[0].row)).toEqual([
    ['twice', 4n],
    ['id', 2n],
  ])
})

test('a view of a view selects and filters', () => {
  const view = tableFromSql(
    `${ORDERS} CREATE VIEW big AS SELECT id + 1 AS id, note FROM orders WHERE id > 1;
     CREATE VIEW loud (n, text) AS SELECT id, UPPER(note) FROM big WHERE id < 4`,
    { name: 'loud' },
  )
  const rows = [1, 2, 3].flatMap((id) => read(view, `{"id":${id},"note":"a"}`).changes)
  expect(rows.map(({ row }) => row)).toEqual([{ n: 3n, text: 'A' }])
})

test('ALTER TABLE of a mistyped name is refused', () => {
  expect(() => tableFromSql(`${ORDERS} ALTER TABLE order_s SET ('topic' = 'a')`)).toThrow(
    "Did you mean 'orders'",
  )
})

test('an unfilled variable is named', () => {
  expect(() => tableFromSql(ORDERS.replace("'t'", '${topic}'))).toThrow('${topic}')
})

test('a computed column tells where Flink differs', () => {
  const table = tableFromSql(`CREATE TABLE t (f FLOAT, same AS f = 3.14) ${WITH}`)
  expect(read(table, '{"f":3.14}')).toMatchObject({
    changes: [{ row: { same: true } }],
    notices: [{ code: 'EXPRESSION', column: 'same' }],
  })
  expect(read(table, '{"f":2.5}').notices).toEqual([])
})

test.each([
  ['value INT', 'reserved word'],
  ['id INT, x AS id != 1', "no '!='"],
  ["t TIMESTAMP(3), x AS t + INTERVAL '100' DAY", 'two digits'],
  ['x AS NULL, id INT', 'no type'],
  ['id INT, x AS mine(id)', 'no function MINE'],
])('Flink would refuse %s', (columns, reason) => {
  expect(flinkRefusals(tableFromSql(`CREATE TABLE t (${columns}) ${WITH}`))).toMatchObject([
    { reason: expect.stringContaining(reason) },
  ])
})

test('a pattern that runs away fails its record, and the next is read', () => {
  const table = tableFromSql(`CREATE TABLE t (s STRING, x AS REGEXP(s, '^(a+)+$')) ${WITH}`)
  expect(() => table.decode({ value: Buffer.from(`{"s":"${'a'.repeat(60)}!"}`) })).toThrow(
    'was stopped',
  )
  expect(read(table, '{"s":"aaaaaaaa"}').changes[0].row.x).toBe(true)
})
