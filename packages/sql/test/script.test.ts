import { parseScript } from '@rowtail/sql'
import { expect, test } from 'vitest'

const WITH = "WITH ('connector' = 'kafka')"

test('a script keeps its tables and settings, and passes over the rest', () => {
  const { tables, settings, inserts } = parseScript(`
Flink SQL> SET 'table.local-time-zone' = 'Asia/Shanghai'; SET execution.runtime-mode=streaming;
CREATE FUNCTION f AS 'a;b'; /* CREATE TABLE no; */ USE CATALOG hive;
CREATE TABLE other (id INT) DISTRIBUTED INTO 4 BUCKETS WITH ('connector' = 'paimon');
Flink SQL> create temporary table if not exists cat.\`d b\`.orders ( -- 订单
>   id BIGINT COMMENT 'the key', at TIMESTAMP_LTZ(3) METADATA FROM 'timestamp' VIRTUAL, twice AS id * 2,
>   WATERMARK FOR at AS at - INTERVAL '5' SECOND, CONSTRAINT pk PRIMARY KEY (id) NOT ENFORCED
> ) COMMENT 'x' WITH ('connector' = 'kafka', 'a' = 'it''s', 'b' = U&'\\000A', 'c' = U&'\\\\000D')
EXECUTE STATEMENT SET BEGIN INSERT INTO a SELECT * FROM orders; INSERT INTO b SELECT x FROM c JOIN d ON TRUE; END;`)
  expect(settings).toEqual({
    'table.local-time-zone': 'Asia/Shanghai',
    'execution.runtime-mode': 'streaming',
  })
  expect(tables).toMatchObject([
    { name: 'other' },
    {
      name: 'cat.d b.orders',
      columns: [
        { kind: 'physical', comment: 'the key' },
        { kind: 'metadata', key: 'timestamp', virtual: true },
        { formula: { text: 'id * 2' } },
      ],
      primaryKey: ['id'],
      watermark: { column: 'at' },
      options: { a: "it's", b: '\n', c: '\r' },
    },
  ])
  expect(inserts).toMatchObject([
    { target: 'a', query: { from: 'orders' } },
    { hint: expect.stringContaining('Use Flink') },
  ])
})

test('LIKE', () => {
  const base = "CREATE TABLE base (id INT, twice AS id * 2) WITH ('a' = '1', 'b' = '2');"
  const copy = (rules) =>
    parseScript(`${base} CREATE TABLE copy (note STRING) WITH ('b' = '3') LIKE base ${rules}`)
      .tables[1]
  expect(copy('')).toMatchObject({
    columns: [{ name: 'id' }, { name: 'twice' }, { name: 'note' }],
    options: { a: '1', b: '3' },
  })
  const bare = copy('(EXCLUDING ALL)')
  expect([bare.columns.map(({ name }) => name), bare.options]).toEqual([['id', 'note'], { b: '3' }])
  expect(() => copy('(INCLUDING OPTIONS)')).toThrow("the option 'b' is in both tables")
})

test.each([
  [
    `CREATE TABLE t (\n  id STRINTG\n) ${WITH}`,
    "line 2, column 6: unknown type 'STRINTG'\n    id STRINTG\n       ^\nDid you mean 'STRING'?",
  ],
  [`CREATE TABLE t (id INT\n name STRING) ${WITH}`, "line 1, column 23: expected ','"],
  ["CREATE TABLE t (id INT) WITH ('a' = 'b'\n 'c' = 'd')", 'Did you mean to put a comma here?'],
  [`CREATE TABLE t (id INT METDATA) ${WITH}`, "Did you mean 'METADATA'?"],
  [`CREATE TABLE t (id INT,) ${WITH}`, 'a comma stands before the closing bracket'],
  [`CREATE TABLE t (...) ${WITH}`, 'placeholder'],
  [`CREATE TABEL t (id INT) ${WITH}`, "Did you mean 'TABLE'?"],
  ["CREATE TABLE t (id INT) WITH ('a' = 'b)", "this ' is never closed"],
  ['CREATE TABLE t (id INT) WITH ("a" = "b")', "Flink SQL writes text as 'text'"],
])('%j', (sql, message) => {
  expect(() => parseScript(sql)).toThrow(message)
})

test.each([
  `'properties.sasl.jaas.config' = 'M required password="s3cret";'`,
  "'url' = 'https://ada:s3cret@host'",
])('an error beside %s does not show the secret', (option) => {
  const parse = () => parseScript(`CREATE TABLE t (id INT) WITH (${option} 'a' = 'b')`)
  expect(parse).toThrow('comma')
  expect(parse).not.toThrow('s3cret')
})
