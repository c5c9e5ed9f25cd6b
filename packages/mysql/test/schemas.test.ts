import { sharedDatabase } from '@rowtail/broker'
import { formatColumns } from '@rowtail/core'
import { DATABASES, describeWith } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { follow } from './follow.js'

const NEW_TABLES = { 'scan.binlog.newly-added-table.enabled': 'true' }

const STATEMENTS = [
  'CREATE TABLE t (id INT KEY, a VARCHAR(5), `b c` TEXT) /*!50100 DEFAULT CHARSET=latin1 */',
  "ALTER TABLE t ADD first_ BOOL NOT NULL DEFAULT 1 COMMENT 'FIRST, (NOT NULL' FIRST, ADD COLUMN z DEC(5) AFTER a",
  'alter table ddl.`t` rename to t3',
  'RENAME TABLE t3 TO t',
  '/* app */ ALTER TABLE t ADD (p NATIONAL VARCHAR(3), q INT UNSIGNED NULL), ADD INDEX i (a(2)), ALGORITHM = COPY # note',
  'ALTER TABLE t CHANGE a p CHAR(9) CHARACTER SET gbk, CHANGE p a NCHAR(3)',
  'ALTER TABLE t MODIFY Z DOUBLE PRECISION(9,2) FIRST, MODIFY q BIGINT AFTER z, DROP first_',
  'ALTER TABLE t RENAME COLUMN id TO `key`, ALTER q SET DEFAULT 4, RENAME INDEX i TO j',
  'ALTER TABLE t DROP PRIMARY KEY, ADD CONSTRAINT pk PRIMARY KEY USING BTREE (q DESC, `key`)',
  'ALTER TABLE t CONVERT TO CHARACTER SET utf16',
  "ALTER TABLE t ADD e ENUM('é', 'a,b') COLLATE utf8mb4_bin, ADD s SET('x'), DEFAULT CHARSET utf8mb4",

  'ALTER TABLE t ADD g INT AS (q + 1) VIRTUAL AFTER q, ADD h TIMESTAMP(3) NULL DEFAULT CURRENT_TIMESTAMP(3) ON UPDATE CURRENT_TIMESTAMP(3)',
  'ALTER TABLE t DROP COLUMN g, DROP h, ADD h DATE, DROP KEY j',
  'DROP INDEX `PRIMARY` ON t',
  'ALTER TABLE t ADD n SERIAL PRIMARY KEY FIRST',
  'CREATE UNIQUE INDEX u ON t (`key`)',
  'CREATE TABLE _ghost LIKE t',
  'ALTER TABLE _ghost ADD 名前 LONG VARCHAR ASCII, DROP `b c`',
  'RENAME TABLE t TO _old, _ghost TO t',
  'CREATE TABLE IF NOT EXISTS t (other INT)',
  'ALTER DATABASE CHARACTER SET cp1251',
  "CREATE TABLE copy (PRIMARY KEY (x)) SELECT 1 x, 'a' y, 1.5 w",
  'CREATE TABLE parts (id INT, v CHAR(2), r REAL, CHECK (id > 0), PRIMARY KEY (id)) PARTITION BY RANGE (id) (PARTITION p0 VALUES LESS THAN (5))',
  'ALTER TABLE parts ADD PARTITION (PARTITION p1 VALUES LESS THAN (9))',
  'SET sql_mode = \'ANSI_QUOTES,NO_BACKSLASH_ESCAPES,REAL_AS_FLOAT\'; ALTER TABLE "parts" ADD "a""b" ENUM(\'c\\\'), ADD f REAL; SET sql_mode = \'\'',
  'DROP TABLE IF EXISTS copy, nothing; CREATE TABLE copy (k VARBINARY(3), CONSTRAINT PRIMARY KEY (k))',
]
const OWN_STATEMENTS = {
  mysql: ['ALTER TABLE t ADD INDEX ((q + 1))', 'ALTER TABLE t ADD j JSON, ADD pt POINT SRID 0'],
  mariadb: [
    'ALTER ONLINE TABLE t ADD COLUMN IF NOT EXISTS q INT, DROP COLUMN IF EXISTS nothing',
    'SET STATEMENT max_statement_time = 9 FOR ALTER TABLE t ADD j JSON, ADD u TEXT UNIQUE, ADD hidden INT INVISIBLE',
    'CREATE OR REPLACE TABLE copy (id INT PRIMARY KEY, u UUID)',
  ],
}

for (const [kind, needs] of DATABASES)
  describeWith(needs, `schemas in ${kind}`, () => {
    let database
    beforeAll(async () => void (database = await sharedDatabase(kind)))
    afterAll(() => database?.close())

    test('after each statement, the followed schemas are those that the server shows', async () => {
      await database.sql(
        "CREATE DATABASE ddl; USE ddl; CREATE TABLE seed (id INT PRIMARY KEY); SET sql_mode = ''",
      )
      const job = await follow(database, 'ddl', NEW_TABLES).catchUp()
      const schemas = ({ progress }) =>
        Object.fromEntries(
          JSON.parse(JSON.stringify(progress.catalog.tables)).map(
            ({ id, charset, columns, primaryKey }) => [id[1], { charset, columns, primaryKey }],
          ),
        )
      for (const statement of [...STATEMENTS, ...OWN_STATEMENTS[kind]]) {
        const tables = await database.sql(`${statement}; SHOW TABLES LIKE 't'`)
        if (tables.length > 0)
          await database.sql('INSERT IGNORE INTO t () VALUES (); DELETE FROM t')
        const fresh = follow(database, 'ddl', { 'scan.startup.mode': 'latest-offset' })
        await Promise.all([job.catchUp(), fresh.catchUp()])
        await fresh.stop()
        expect(schemas(job), statement).toEqual(schemas(fresh))
      }
    })

    test('rows keep the names that they had, across changes while nobody read', async () => {
      await database.sql(
        'CREATE DATABASE down; USE down; CREATE TABLE t (id INT PRIMARY KEY, a INT, b INT)',
      )
      const first = await follow(database, 'down').catchUp()
      await first.stop()
      await database.sql(`INSERT INTO t VALUES (1, 2, 3); ALTER TABLE t ADD c INT AFTER id, DROP b; INSERT INTO t VALUES (4, 5, 6);
        FLUSH LOGS; ALTER TABLE t CHANGE a d BIGINT; UPDATE t SET d = 7 WHERE id = 1; TRUNCATE t`)
      const job = await follow(database, 'down', {}, first.progress).catchUp()
      expect(job.changes()).toEqual([
        { after: { id: 1, a: 2, b: 3 } },
        { after: { id: 4, c: 5, a: 6 } },
        { before: { id: 1, c: null, d: 2n }, after: { id: 1, c: null, d: 7n } },
      ])
      expect(job.events.at(-3)).toMatchObject({ type: 'schema', renamed: ['a', 'd'] })
      expect(job.messages.join()).toContain('down.t was truncated')
    })

    test('a statement is read in the character set of its client', async () => {
      await database.sql('CREATE DATABASE client; CREATE TABLE client.t (id INT PRIMARY KEY)')
      const job = await follow(database, 'client').catchUp()
      const session = await database.connect()
      await session.query('SET NAMES gbk')
      await session.query('ALTER TABLE client.t ADD 订单 INT')
      expect(formatColumns((await job.catchUp()).events.at(-1).table.columns)).toContain('订单')
    })

    test('a table that changes in its snapshot is read as it is, and then put right', async () => {
      await database.sql(
        'CREATE DATABASE busy; USE busy; CREATE TABLE t (id INT PRIMARY KEY, a INT, b INT)',
      )
      await database.sql(
        `INSERT INTO t VALUES ${Array.from({ length: 20 }, (_, id) => `(${id}, 1, 2)`)}`,
      )
      const job = follow(database, 'busy', { 'scan.incremental.snapshot.chunk.size': '2' })
      job.onStep = async ({ progress }) => {
        if (progress.cursor?.rows === 4)
          await database.sql('ALTER TABLE t CHANGE a b INT, CHANGE b a INT')
        if (progress.cursor?.rows === 12) await database.sql('ALTER TABLE t DROP a')
      }
      const rows = (await job.catchUp()).rows()
      expect(rows.map(({ id }) => id)).toEqual([...Array(20).keys()])
      expect([rows[0], rows[10], rows[19]]).toEqual([
        { id: 0, a: 1, b: 2 },
        { id: 10, b: 1, a: 2 },
        { id: 19, b: 1 },
      ])
    })

    test('a later table is told of, followed or snapshotted, as the options say', async () => {
      await database.sql(
        'CREATE DATABASE later; CREATE DATABASE elsewhere; USE later; CREATE TABLE t (id INT PRIMARY KEY); CREATE TABLE elsewhere.m (id INT PRIMARY KEY, v INT)',
      )
      const plain = await follow(database, 'later').catchUp()
      const before = plain.progress
      await database.sql(`CREATE TABLE u (id INT PRIMARY KEY); INSERT INTO u VALUES (1); ALTER TABLE u ADD v INT;
        RENAME TABLE elsewhere.m TO m; INSERT INTO m VALUES (2, 3); ALTER TABLE m ADD w INT FIRST`)
      expect((await plain.catchUp()).rows()).toEqual([])
      expect(plain.messages.join()).toMatch(/later\.u matches.*newly-added-table/)
      expect((await follow(database, 'later', NEW_TABLES, before).catchUp()).rows()).toEqual([
        { id: 1 },
        { id: 2, v: 3 },
      ])
      const again = await follow(
        database,
        'later',
        { 'scan.newly-added-table.enabled': 'true' },
        before,
      ).catchUp()
      await database.sql('INSERT INTO u VALUES (4, 5)')
      expect((await again.catchUp()).rows()).toEqual([
        { w: null, id: 2, v: 3 },
        { id: 1, v: null },
        { id: 4, v: 5 },
      ])
    })

    test('a change that the binlog lacks stops the read', async () => {
      await database.sql(
        'CREATE DATABASE quiet; USE quiet; CREATE TABLE t (id INT PRIMARY KEY, a INT)',
      )
      const job = await follow(database, 'quiet').catchUp()
      await database.sql(
        'SET sql_log_bin = 0; ALTER TABLE t ADD b INT FIRST; SET sql_log_bin = 1; INSERT INTO t VALUES (1, 2, 3)',
      )
      await expect(job.catchUp()).rejects.toThrow(
        /binlog\.\d+:\d+: the rows of quiet.t cannot be read: the binlog has 3 columns/,
      )
    })
  })
