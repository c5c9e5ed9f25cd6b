import { sharedDatabase } from '@rowtail/broker'
import { DATABASES, describeWith } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { follow } from './follow.js'

const bytes = (...list) => Uint8Array.from(list)
const labels = (count) => Array.from({ length: count }, (_, at) => `'l${at}'`).join()

/** A type, then each literal with the value that it must give. */
// prettier-ignore
const CASES = [
  ['TINYINT', [-128, -128]], ['TINYINT UNSIGNED', [255, 255]], ['TINYINT(1) UNSIGNED', [2, 2]], ['BOOLEAN', [0, false], [1, true], [2, true]],
  ['SMALLINT', [-32768, -32768]], ['SMALLINT UNSIGNED', [65535, 65535]], ['MEDIUMINT', [-8388608, -8388608]], ['MEDIUMINT UNSIGNED', [16777215, 16777215]],
  ['INT', [-2147483648, -2147483648]], ['INT(6) ZEROFILL', [42, 42n], [4294967295, 4294967295n]],
  ['BIGINT', ['-9223372036854775808', -(2n ** 63n)]], ['BIGINT UNSIGNED', ['18446744073709551615', '18446744073709551615']], ['BIGINT ZEROFILL', [7, '7']],
  ['FLOAT', [3.14, 3.14], [1.2345678, 1.2345678], [16777217, 16777216], ['1e-40', 1e-40]], ['FLOAT(7,2)', [1.1, Math.fround(1.1)]], ['FLOAT(30)', [0.1, 0.1]],
  ['DOUBLE', ['1.7976931348623157e308', Number.MAX_VALUE], ['0.1e0 + 0.2e0', 0.1 + 0.2]], ['DOUBLE(8,2) ZEROFILL', [1.25, 1.25]], ['REAL', [0.1, 0.1]],
  ['DECIMAL', [0, '0'], [-1234567890, '-1234567890']], ['DECIMAL(10,2)', [-0.05, '-0.05'], [0, '0.00'], [100, '100.00']], ['DECIMAL(4,4)', [0.0001, '0.0001']], ['NUMERIC(8,2) ZEROFILL', [0.5, '0.50']],
  ['DECIMAL(65,30)', ['-10000000000000000000000000000000001.000000000000000000000000000001', '-10000000000000000000000000000000001.000000000000000000000000000001']],
  ['DECIMAL(18,9)', ['1.000000001', '1.000000001']], ['YEAR', [0, 0], [1901, 1901], [2155, 2155]],
  ['DATE', ["'0001-01-01'", '0001-01-01'], ["'9999-12-31'", '9999-12-31'], ["'0000-00-00'", null], ["'2020-00-10'", null], ["'2020-02-31'", '2020-02-31']],
  ['TIME', ["'-838:59:59'", '-838:59:59'], ["'838:59:59'", '838:59:59'], ["'01:02:03'", '01:02:03']], ['TIME(1)', ["'-00:00:00.1'", '-00:00:00.1']], ['TIME(4)', ["'-01:00:01.0001'", '-01:00:01.0001']],
  ['TIME(6)', ["'-100:00:00.000001'", '-100:00:00.000001'], ["'23:59:59.999999'", '23:59:59.999999']],
  ['DATETIME', ["'0099-01-02 03:04:05'", '0099-01-02T03:04:05'], ['0', null]], ['DATETIME(3)', ["'2020-07-17 18:00:22.12'", '2020-07-17T18:00:22.120']], ['DATETIME(6)', ["'9999-12-31 23:59:59.999999'", '9999-12-31T23:59:59.999999']],
  ['TIMESTAMP NULL', ["'2020-07-17 18:00:22'", '2020-07-17T10:00:22Z'], ['0', null]], ['TIMESTAMP(5) NULL', ["'2038-01-19 11:14:07.00001'", '2038-01-19T03:14:07.00001Z']],
  ['BIT', [1, true], [0, false]], ['BIT(3)', ["b'011'", bytes(3)]], ['BIT(16)', ['0x0102', bytes(2, 1)]], ['BIT(64)', ['0xff00000000000001', bytes(1, 0, 0, 0, 0, 0, 0, 255)]],
  ['CHAR(5)', ["' a  '", ' a'], ["''", '']], ['CHAR(255) CHARSET utf8mb4', ["REPEAT('😀', 255)", '😀'.repeat(255)]], ['VARCHAR(300) CHARSET utf8mb4', ["'a\\0é '", 'a\0é ']],
  ['LONGTEXT CHARSET utf8mb4', ["REPEAT('é', 70000)", 'é'.repeat(70000)]], ['NCHAR(2)', ["'中'", '中']], ['CHAR(3) CHARSET utf16', ["'😀 '", '😀']], ['TINYTEXT CHARSET utf32', ["'é😀'", 'é😀']], ['VARCHAR(3) CHARSET ucs2', ["'中'", '中']],
  ['VARCHAR(9) CHARSET latin1', ["'€é'", '€é'], ['0x81', '\x81']], ['TEXT CHARSET gbk', ["'订单a'", '订单a']],  ['TEXT CHARSET sjis', ["'ｱ表a'", 'ｱ表a']],
  ['TEXT CHARSET ujis', ["'é日ｱ'", 'é日ｱ']], ['TEXT CHARSET big5', ["'許a'", '許a']], ['TEXT COLLATE koi8r_bin', ["'Жук'", 'Жук']], ['TEXT CHARSET swe7', ["'Åa'", 'Åa']],
  ['BINARY(4)', ['0x610020', bytes(97, 0, 32, 0)]], ['VARBINARY(4)', ['0xff00', bytes(255, 0)]], ['MEDIUMBLOB', ["''", bytes()]], ['CHAR(2) CHARSET binary', ['0x01', bytes(1, 0)]],
  ["ENUM('a', 'it''s', 'b\\\\c,d ', '2', 'é') CHARSET latin1", ["'it''s'", "it's"], [3, 'b\\c,d'], ["'2'", '2'], [5, 'é'], ["'none'", '']], [`ENUM(${labels(300)})`, [300, 'l299']], ["ENUM('😀', '😢') CHARSET utf8mb4", [2, '😢']],
  ["SET('a', 'b', 'c')", ["'c,a'", ['a', 'c']], ["''", []]], [`SET(${labels(64)})`, ["'l0,l63'", ['l0', 'l63']]], ["SET('a', '😀') CHARSET utf8mb4", [3, ['a', '😀']]],
  ['POINT', ["ST_GeomFromText('POINT(1 1.5)', 3857)", '{"coordinates":[1,1.5],"type":"Point","srid":3857}']],
  ['GEOMETRY', ["ST_GeomFromText('MULTIPOLYGON(((0 0,1 0,1 1,0 0)))')", '{"coordinates":[[[[0,0],[1,0],[1,1],[0,0]]]],"type":"MultiPolygon","srid":0}'],
    ["ST_GeomFromText('GEOMETRYCOLLECTION(LINESTRING(0 0,1 1))')", '{"geometries":[{"type":"LineString","coordinates":[[0,0],[1,1]]}],"type":"GeometryCollection","srid":0}']],
]
// prettier-ignore
const OWN_CASES = {
  mysql: [['TEXT CHARSET gb18030', ["'€😀中'", '€😀中']], ['JSON', [`'{"b": [1.0, 18446744073709551615], "a": "x, y: \\\\" z"}'`, '{"a":"x, y: \\" z","b":[1.0,18446744073709551615]}'], ["'null'", 'null']]],
  mariadb: [['JSON', [`'{"b":  1.0}'`, '{"b":  1.0}']], ['UUID', ["'123e4567-e89b-12d3-a456-426614174000'", '123e4567-e89b-12d3-a456-426614174000']], ['INET4', ["'192.0.2.0'", '192.0.2.0']],
    ['INET6', ["'2001:db8::1:0'", '2001:db8::1:0'], ["'::ffff:192.0.2.1'", '::ffff:192.0.2.1'], ["'::1'", '::1']]],
}

for (const [kind, needs] of DATABASES)
  describeWith(needs, `values from ${kind}`, () => {
    let database
    beforeAll(async () => {
      database = await sharedDatabase(kind)
      await database.sql("SET sql_mode = 'ALLOW_INVALID_DATES'")
    })
    afterAll(() => database?.close())

    test('every type is exact: in the snapshot, in the binlog, and in a table made later', async () => {
      const cases = [...CASES, ...OWN_CASES[kind]]
      const fill = (prefix, first) =>
        cases
          .map(
            ([, ...values], at) =>
              `INSERT INTO ${prefix}${at} VALUES ${[...values, ['NULL']].map(([literal], id) => `(${first + id}, ${literal})`)}`,
          )
          .join(';')
      const create = (prefix) =>
        cases
          .map(([type], at) => `CREATE TABLE ${prefix}${at} (id INT PRIMARY KEY, v ${type})`)
          .join(';')
      await database.sql(`CREATE DATABASE types; USE types; ${create('t')}; ${fill('t', 0)}`)
      const job = await follow(database, 'types', {
        'scan.binlog.newly-added-table.enabled': 'true',
      }).catchUp()
      await database.sql(`${fill('t', 10)}; ${create('u')}; ${fill('u', 0)}`)
      await job.catchUp()
      for (const [at, [type, ...values]] of cases.entries()) {
        const wanted = [...values.map(([, value]) => value), null]
        const found = [`t${at}`, `u${at}`].flatMap((table) => job.rows(table).map(({ v }) => v))
        expect.soft(found, type).toEqual([...wanted, ...wanted, ...wanted])
      }
      expect(job.messages.join()).toMatch(/zero year.*written as null/)
      expect(job.messages.join()).toContain('treat-tinyint1-as-boolean.enabled')
    })

    if (kind === 'mysql')
      test("the binlog's JSON is the text that SELECT gives", async () => {
        const numbers = Array.from({ length: 44 }, (_, at) => [
          `1e${at - 22}`,
          `-1.2345678901234567e${at - 22}`,
          `1.5e${at - 22}`,
        ]).flat()
        const documents = [
          `'[${numbers}, 0.0, -0.0, 1e308, 5e-324, 32767, -32769, 65536, 4294967296, -9223372036854775808, true, false, null, {}, []]'`,
          `'{"é\\\\n": "\\\\u0001\\\\b\\\\u007f/😀\\\\\\\\", "": {"a": [{"b": -1}]}}'`,
          "JSON_OBJECT('big', JSON_ARRAY(REPEAT('x', 70000), 1, -70000, TRUE), 'k', 2147483648)",
          "JSON_ARRAY(1.50, -0.001, 12345678901234567890123.4, DATE '2020-01-02', TIME '-100:02:03.5', TIMESTAMP '2020-01-02 03:04:05', x'cafe', CAST(REPEAT('a', 200) AS BINARY), CAST(5 AS UNSIGNED))",
          `'"text"'`,
          "'3'",
        ]
        await database.sql(
          'CREATE DATABASE docs; CREATE TABLE docs.t (id SERIAL PRIMARY KEY, v JSON)',
        )
        const job = await follow(database, 'docs', { 'use.legacy.json.format': 'false' }).catchUp()
        const selected = await database.sql(
          `INSERT INTO docs.t (v) VALUES ${documents.map((own) => `(${own})`)}; SELECT v FROM docs.t ORDER BY id`,
        )
        expect((await job.catchUp()).rows().map(({ v }) => v)).toEqual(selected.map(({ v }) => v))
      })

    // prettier-ignore
    test.each([
      ['VARCHAR(9) CHARSET utf8mb4', "CONCAT(ELT(n % 4 + 1, 'a', 'B', 'é', ''''), n)"], ['VARCHAR(9) CHARSET gbk', "CONCAT(ELT(n % 2 + 1, '订', 'z'), n)"],
      ['BINARY(2)', 'CHAR(n * 9, 0)'], ['BIGINT UNSIGNED', '18446744073709551615 - n'], ['DECIMAL(30,1)', '-10000000000000000000000.1 - n'], ['FLOAT', 'n / 10'], ['BIT(9)', 'n * 20'],
      ['TIMESTAMP(3)', 'FROM_UNIXTIME(1e9 + n / 8)'], ['TIME', 'SEC_TO_TIME((n - 9) * 40000)'], [`ENUM(${labels(25)})`, 'n + 1'], ['YEAR', 'n'], ['DATE', "IF(n = 0, '0000-00-00', '2020-01-01' + INTERVAL n DAY)"],
    ])('a snapshot paged by %s has each row once', async (type, value) => {
      const numbers = Array.from({ length: 25 }, (_, n) => `SELECT ${n} n`).join(' UNION ')
      await database.sql(`DROP DATABASE IF EXISTS pages; CREATE DATABASE pages; USE pages;
        CREATE TABLE one (k ${type}, n INT, PRIMARY KEY (k)) SELECT ${value} k, n FROM (${numbers}) n;
        CREATE TABLE two (g INT, k ${type}, n INT, PRIMARY KEY (g, k)) SELECT n % 3 g, k, n FROM one;
        CREATE TABLE loose (k ${type} NULL, n INT) SELECT IF(n < 3, NULL, (SELECT k FROM one o WHERE o.n = one.n DIV 4)) k, n FROM one`)
      const job = follow(database, 'pages', { 'scan.startup.mode': 'snapshot', 'scan.incremental.snapshot.chunk.size': '2', 'scan.incremental.snapshot.chunk.key-column': 'k' }, undefined, 3)
      await job.done
      expect(job.error).toBeUndefined()
      for (const table of ['one', 'two', 'loose'])
        expect(job.rows(table).map(({ n }) => n).sort((a, b) => a - b), table).toEqual([...Array(25).keys()])
    })
  })
