import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { resolveClasspath, startBroker, startTestDatabase } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { adminOf } from '@rowtail/kafka/internal'
import { peakIn, ROWTAIL } from './command.js'
import { memory, type Result, thousands } from './result.js'

const ROWS = 1_000_000
const DEBEZIUM = fileURLToPath(new URL('../debezium', import.meta.url))
const COLUMNS =
  'id BIGINT PRIMARY KEY, customer INT, name VARCHAR(40), city VARCHAR(20), total DECIMAL(12,2), weight DOUBLE, paid BOOLEAN, placed DATETIME(3), note TEXT'
const VALUES =
  "n, n % 5000, CONCAT('Customer number ', n % 5000), ELT(1 + n % 3, 'Oslo', '上海', 'Zürich'), n / 7, n / 3e0, n % 2, '2024-01-01' + INTERVAL n * 1001000 MICROSECOND, MD5(n)"

interface Run {
  /** From the first record in the topic to the last. */
  readonly rate: number
  readonly mebibytes: number
}

/** Rowtail and embedded Debezium, each reading real MySQL and writing JSON to one real broker. */
export async function* benchMysql(): AsyncGenerator<Result, void> {
  const classpath = await resolveClasspath(join(DEBEZIUM, 'pom.xml'))
  const [broker, database] = await Promise.all([startBroker(), startTestDatabase('mysql')])
  const cluster = await connect({ brokers: broker.brokers })
  const folder = mkdtempSync(join(tmpdir(), 'rowtail-bench-'))
  const [address] = broker.brokers

  function rowtail(table: string, topic: string, snapshot: boolean): string {
    const file = join(folder, `${topic}.yaml`)
    const source = {
      type: 'mysql',
      ...database.options,
      tables: `shop.${table}`,
      'scan.startup.mode': snapshot ? 'initial' : 'latest-offset',
    }
    writeFileSync(
      file,
      JSON.stringify({
        source,
        sink: { type: 'kafka', topic, 'properties.bootstrap.servers': address },
        pipeline: { name: topic },
      }),
    )
    return `${ROWTAIL} run '${file}'`
  }

  function debezium(table: string, topic: string, snapshot: boolean): string {
    const settings = `name=${topic} topic.prefix=${topic} connector.class=io.debezium.connector.mysql.MySqlConnector
      database.hostname=127.0.0.1 database.port=${database.port} database.user=root database.server.id=77 database.connectionTimeZone=UTC
      table.include.list=shop.${table} snapshot.mode=${snapshot ? 'initial' : 'no_data'} snapshot.locking.mode=none
      converter.schemas.enable=false key.converter.schemas.enable=false value.converter.schemas.enable=false include.schema.changes=false
      max.batch.size=8192 max.queue.size=32768 poll.interval.ms=10 heartbeat.interval.ms=1000 offset.flush.interval.ms=100
      offset.storage=org.apache.kafka.connect.storage.FileOffsetBackingStore offset.storage.file.filename=${folder}/${topic}.offsets
      schema.history.internal=io.debezium.storage.file.history.FileSchemaHistory schema.history.internal.file.filename=${folder}/${topic}.history`
    return `java -XX:+UseParallelGC -Xms1g -cp '${classpath}' '${DEBEZIUM}/Embedded.java' ${address} ${topic} ${settings.replace(/\s+/g, ' ')}`
  }

  /** Runs a command until its topic has exactly `count` records. With none to write, it only takes its position. */
  async function run(command: string, topic: string, count: number): Promise<Run> {
    await cluster.createTopic(topic, { partitions: 1 })
    const child = spawn('bash', ['-c', `exec ${command}`], { stdio: ['ignore', 'ignore', 'pipe'] })
    const closed = once(child, 'close')
    let [said, written, first] = ['', 0, undefined as [at: number, written: number] | undefined]
    child.stderr.on('data', (text: Buffer) => (said += text.toString()))
    while (count === 0 ? !said.includes('following') : written < count) {
      if (child.exitCode !== null) throw new Error(`${topic} failed:\n${said}`)
      await sleep(50)
      written = Number((await adminOf(cluster).measureTopics([topic])).get(topic)!.records)
      if (written > 0) first ??= [performance.now(), written]
    }
    const rate = first ? (1000 * (count - first[1])) / (performance.now() - first[0]) : 0
    await sleep(count === 0 ? 2500 : 0)
    child.kill('SIGTERM')
    await closed
    if (written !== count) throw new Error(`${topic} has ${written} records, not ${count}`)
    return { rate, mebibytes: peakIn(said) }
  }

  /** Fills a table in transactions of `each` rows, and has each side read the binlog and then take a snapshot. */
  async function measure(
    table: string,
    count: number,
    each: number,
    sides: readonly (typeof rowtail)[],
  ): Promise<Run[][]> {
    const go = (side: typeof rowtail, snapshot: boolean, rows: number): Promise<Run> => {
      const topic = `${side.name}-${table}-${snapshot ? 'snapshot' : 'binlog'}`
      return run(side(table, topic, snapshot), topic, rows)
    }
    await database.sql(`CREATE TABLE ${table} (${COLUMNS})`)
    for (const side of sides) await go(side, false, 0)
    for (let first = 0; first < count; first += each)
      await database.sql(
        `INSERT INTO ${table} SELECT ${VALUES} FROM numbers WHERE n >= ${first} AND n < ${first + each}`,
      )
    const runs: Run[][] = [[], []]
    for (const snapshot of [false, true])
      for (const side of sides) runs[Number(snapshot)]!.push(await go(side, snapshot, count))
    return runs
  }

  try {
    await database.sql(`SET GLOBAL sync_binlog = 0, GLOBAL innodb_flush_log_at_trx_commit = 0; CREATE DATABASE shop; USE shop; SET cte_max_recursion_depth = ${ROWS};
      CREATE TABLE numbers (n INT PRIMARY KEY) WITH RECURSIVE r (n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM r WHERE n + 1 < ${ROWS}) SELECT n FROM r`)
    const large = await measure('large', ROWS, 100, [rowtail, debezium])
    const small = await measure('small', ROWS / 10, 100, [rowtail])
    for (const [at, work] of ['binlog', 'snapshot'].entries()) {
      const [ours, theirs] = large[at] as [Run, Run]
      yield {
        work,
        peer: 'embedded Debezium',
        figures: [thousands(ours.rate), thousands(theirs.rate)],
        ratio: ours.rate / theirs.rate,
        target: ['at least', 1],
      }
      yield memory(
        `${work}, memory`,
        'a tenth of the rows',
        ours.mebibytes,
        small[at]![0]!.mebibytes,
      )
    }
    yield memory(
      'one transaction, memory',
      'transactions of 100 rows',
      (await measure('whole', ROWS, ROWS, [rowtail]))[0]![0]!.mebibytes,
      large[0]![0]!.mebibytes,
    )
  } finally {
    await cluster.close()
    await Promise.all([broker.stop(), database.stop()])
    rmSync(folder, { recursive: true })
  }
}
