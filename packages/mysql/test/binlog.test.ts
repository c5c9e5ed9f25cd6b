import { inspect } from 'node:util'
import { CDC_PASSWORD, startTestDatabase } from '@rowtail/broker'
import { mysqlSettings } from '@rowtail/mysql'
import { DATABASES, describeWith } from '@rowtail/test-support'
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test, vi } from 'vitest'
import { follow } from './follow.js'

const ids = (job) => job.rows().map(({ id }) => id)

test.each([
  [{ tabels: 'a' }, "Did you mean 'tables'"],
  [{ 'debezium.skipped.operations': 'd' }, 'is not supported'],
  [{ 'jdbc.properties.trustCertificateKeyStoreUrl': 'a' }, 'is not supported'],
  [{ 'scan.startup.specific-offset.skip-rows': '1' }, 'is not supported'],
  [{ 'scan.startup.mode': 'specific-offset' }, 'specific-offset.file'],
  [{ 'server-id': '0' }, '5401-5404'],
  [{ 'server-time-zone': 'Mars/Base' }, 'Mars/Base'],
])('the options %j are refused', (options, reason) => {
  expect(() =>
    mysqlSettings(
      { hostname: 'h', username: 'u', password: '', tables: 'a.b', ...options },
      () => {},
    ),
  ).toThrow(reason)
})

for (const [kind, needs] of DATABASES)
  describeWith(needs, `the binlog of ${kind}`, () => {
    let database, sql, name
    let count = 0
    beforeAll(async () => ({ sql } = database = await startTestDatabase(kind)))
    afterAll(() => database?.stop())
    beforeEach(async () => {
      name = `d${count++}`
      await sql(
        `CREATE DATABASE ${name}; USE ${name}; CREATE TABLE t (id INT PRIMARY KEY, v LONGTEXT, j JSON)`,
      )
    })
    const insert = (id, size = 1) =>
      `INSERT INTO ${name}.t (id, v) VALUES (${id}, REPEAT('x', ${size}))`
    const here = async () => (await sql('SHOW MASTER STATUS'))[0]
    const failureOf = async (...args) => {
      const job = follow(database, ...args)
      await job.done
      expect(job.events).toEqual([])
      expect(inspect(job.error, { depth: 9 })).not.toContain(CDC_PASSWORD)
      return job.error.message
    }
    async function prepareXa(xid, ...statements) {
      const session = await database.connect()
      await session.query(
        `XA START ${xid}; ${statements.join(';')}; XA END ${xid}; XA PREPARE ${xid}`,
      )
      return session
    }

    test('an XA transaction counts where it commits, if it does', async () => {
      const early = await prepareXa("'early', 'b', 7", insert(1))
      await sql('FLUSH LOGS')
      const job = await follow(database, name).catchUp()
      const [undone, kept, large] = [
        await prepareXa("'a'", insert(2)),
        await prepareXa("'b'", insert(3)),
        await prepareXa("'c'", insert(4, 3e6), insert(5, 3e6)),
      ]
      await sql(`XA START 'one'; ${insert(6)}; XA END 'one'; XA COMMIT 'one' ONE PHASE`)
      await undone.query("XA ROLLBACK 'a'")
      expect(ids(await job.catchUp())).toEqual([6])
      const between = job.progress
      await kept.query("XA COMMIT 'b'")
      await early.query("XA COMMIT 'early', 'b', 7")
      await large.query("XA COMMIT 'c'")
      expect(ids(await job.catchUp())).toEqual([6, 3, 1, 4, 5])
      expect(ids(await follow(database, name, {}, between).catchUp())).toEqual([3, 1, 4, 5])
    })

    test('what a logged rollback undoes is left out', async () => {
      await sql('CREATE TABLE _loose (id INT) ENGINE = MyISAM')
      const job = await follow(database, name).catchUp()
      await sql(`BEGIN; ${insert(1)}; SAVEPOINT s; ${insert(2)}; INSERT INTO _loose VALUES (1); ROLLBACK TO s; ${insert(3)}; COMMIT;
        BEGIN; ${insert(4)}; CREATE TEMPORARY TABLE x (id INT); ROLLBACK`)
      expect(ids(await job.catchUp())).toEqual([1, 3])
    })

    test('a read resumes inside a transaction, and takes a row of 20 MB', async () => {
      await sql('SET GLOBAL max_allowed_packet = 64000000')
      const first = await follow(database, name).catchUp()
      first.onStep = ({ events }) => (events[0]?.changes[0].after.id === 2 ? 'stop' : undefined)
      await (
        await database.connect()
      ).query(`BEGIN; ${insert(1)}; ${insert(2)}; ${insert(3, 2e7)}; ${insert(4)}; COMMIT`)
      await first.done
      const job = await follow(database, name, {}, first.progress).catchUp()
      expect(job.rows().map(({ id, v }) => [id, v.length])).toEqual([
        [3, 2e7],
        [4, 1],
      ])
    })

    /** The binlog's times are whole seconds, by the server's clock. */
    async function nextSecond() {
      const second = async () => (await sql('SELECT UNIX_TIMESTAMP() AS second'))[0].second
      const before = await second()
      await vi.waitUntil(async () => (await second()) !== before, { timeout: 30_000 })
    }

    test('each startup mode starts where it says', async () => {
      await sql(`${insert(1)}; FLUSH LOGS`)
      const { File, Position } = await here()
      await sql(`${insert(2)}; ALTER TABLE t ADD a INT FIRST`)
      await nextSecond()
      const now = `${Date.now()}`
      await sql(insert(3))
      const started = async (mode, more) =>
        (await follow(database, name, { 'scan.startup.mode': mode, ...more }).catchUp())
          .rows()
          .map((row) => Object.values(row).slice(0, 2))
      const rows = [
        [1, 'x'],
        [2, 'x'],
        [null, 3],
      ]
      expect(await started('earliest-offset')).toEqual(rows)
      expect(
        await started('specific-offset', {
          'scan.startup.specific-offset.file': File,
          'scan.startup.specific-offset.pos': Position,
        }),
      ).toEqual(rows.slice(1))
      expect(await started('timestamp', { 'scan.startup.timestamp-millis': now })).toEqual(
        rows.slice(2),
      )
      expect(await started('LATEST-OFFSET')).toEqual([])
    })

    test.each([
      ["binlog_row_image = 'MINIMAL'", 'only some of its columns'],
      ["binlog_format = 'STATEMENT'", 'logged as a statement'],
      ...(kind === 'mysql'
        ? [["binlog_row_value_options = 'PARTIAL_JSON'", 'part of a JSON value']]
        : []),
    ])(
      '%s is refused for the server, and stops the read where a session sets it',
      async (setting, reason) => {
        const variable = setting.split(' ')[0]
        const job = await follow(database, name).catchUp()
        await sql(`INSERT INTO t VALUES (1, 'x', JSON_OBJECT('a', 1, 'b', REPEAT('x', 99)))`)
        await (
          await database.connect()
        ).query(`SET ${setting}; UPDATE ${name}.t SET j = JSON_SET(j, '$.a', 2)`)
        await expect(job.catchUp()).rejects.toThrow(reason)
        expect(ids(job)).toEqual([1])
        expect(job.error.message).toContain(
          `${job.progress.position.file}:${job.progress.position.offset}:`,
        )
        await sql(`SET GLOBAL ${setting}`)
        onTestFinished(() => sql(`SET GLOBAL ${variable} = @@session.${variable}`))
        expect(await failureOf(name)).toContain(`Set ${variable}`)
      },
    )

    test('a missing grant, a wrong password and a wrong pattern are refused with their fix', async () => {
      const grants = ['SELECT', 'REPLICATION SLAVE', 'REPLICATION CLIENT']
      for (const [at, lacking] of grants.entries()) {
        await sql(
          `CREATE USER u${at} IDENTIFIED BY '${CDC_PASSWORD}'; GRANT ${grants.filter((grant) => grant !== lacking)} ON *.* TO u${at}`,
        )
        expect(await failureOf(name, { username: `u${at}` }), lacking).toContain(
          'GRANT SELECT, SHOW DATABASES',
        )
      }
      expect(await failureOf(name, { password: 'wrong' })).toContain(
        "Check 'username' and 'password'",
      )
      expect(await failureOf('nothing')).toMatch(
        /no table matches 'nothing'.*This user sees d0\.t/s,
      )
      await sql('CREATE TABLE loose (id INT)')
      expect(await failureOf(name)).toContain('chunk.key-column')
    })

    test('TLS is used where it is offered', async () => {
      if (kind === 'mariadb')
        return expect(await failureOf(name, { 'jdbc.properties.sslMode': 'REQUIRED' })).toContain(
          'sslMode',
        )
      await sql(
        `CREATE USER secure IDENTIFIED BY '${CDC_PASSWORD}' REQUIRE SSL; GRANT ALL ON *.* TO secure; ${insert(1)}`,
      )
      expect(ids(await follow(database, name, { username: 'secure' }).catchUp())).toEqual([1])
      expect(await failureOf(name, { 'jdbc.properties.sslMode': 'VERIFY_CA' })).toContain(
        'certificate',
      )
      expect(
        await failureOf(name, { username: 'secure', 'jdbc.properties.useSSL': 'false' }),
      ).toMatch(/Access denied|allowPublicKey/)
    })

    test('a second reader with the same server-id ends the first', async () => {
      const first = await follow(database, name, { 'server-id': '5401-5404' }).catchUp()
      await follow(database, name, { 'server-id': '5401' }).catchUp()
      await vi.waitFor(() => expect(first.error?.message).toContain("same 'server-id'"), 15_000)
    })

    if (kind === 'mysql')
      test('a transaction that is logged but not yet committed is not missed', async () => {
        await sql('SET GLOBAL binlog_group_commit_sync_delay = 1000000')
        onTestFinished(() => sql('SET GLOBAL binlog_group_commit_sync_delay = 0'))
        const before = (await here()).Position
        const writing = (await database.connect()).query(insert(1))
        await vi.waitFor(async () => expect((await here()).Position).not.toBe(before), {
          interval: 5,
        })
        expect(await sql('SELECT * FROM t')).toEqual([])
        const job = follow(database, name, { 'scan.startup.mode': 'snapshot' })
        await Promise.all([job.done, writing])
        expect(ids(job)).toEqual([1])
      })

    test('a read outlasts a crash of the server, and can start at a GTID', async () => {
      const job = await follow(database, name).catchUp()
      await sql(insert(1))
      await database.restart(
        'SIGKILL',
        kind === 'mysql'
          ? ['--enforce-gtid-consistency', '--binlog-checksum=NONE']
          : ['--log-bin-compress', '--log-bin-compress-min-len=10'],
      )
      await job.catchUp()
      if (kind === 'mysql')
        for (const mode of ['OFF_PERMISSIVE', 'ON_PERMISSIVE', 'ON'])
          await sql(`SET GLOBAL gtid_mode = ${mode}`)
      const [{ gtids }] = await sql(
        `${insert(2)}; SELECT @@global.${kind === 'mysql' ? 'gtid_executed' : 'gtid_binlog_pos'} gtids`,
      )
      await sql(`ALTER TABLE ${name}.t ADD a INT; ${insert(3, 999)}`)
      expect(ids(await job.catchUp())).toEqual([1, 2, 3])
      expect(job.messages.join()).toContain('trying again')
      expect(
        ids(
          await follow(database, name, {
            'scan.startup.mode': 'specific-offset',
            'scan.startup.specific-offset.gtid-set': gtids,
          }).catchUp(),
        ),
      ).toEqual([3])
    })

    test('a position that is purged, or whose columns are, is refused', async () => {
      const first = await follow(database, name).catchUp()
      await first.stop()
      await sql('RESET MASTER')
      expect(await failureOf(name, {}, first.progress)).toContain('purged')
      await sql(`${insert(1)}; ALTER TABLE t ADD a INT FIRST`)
      expect(await failureOf(name, { 'scan.startup.mode': 'earliest-offset' })).toMatch(
        /has been altered since.*Start at/s,
      )
      const second = await follow(database, name).catchUp()
      await second.stop()
      await nextSecond()
      await sql(`RESET MASTER; ${insert(2, 9999)}`)
      expect(await failureOf(name, {}, second.progress)).toContain('has been reset')
    })

    test('a server with no binlog is refused', async () => {
      await database.restart('SIGKILL', ['--skip-log-bin'])
      expect(await failureOf(name)).toContain('--log-bin')
    })
  })
