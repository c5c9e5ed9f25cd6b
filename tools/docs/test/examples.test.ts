import { execFile } from 'node:child_process'
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { promisify } from 'node:util'
import { sharedDatabase, startBroker } from '@rowtail/broker'
import { checkProperties, connect } from '@rowtail/kafka'
import { BIN, DATABASES, describeWith } from '@rowtail/test-support'
import { createConnection } from 'mysql2/promise'
import { startTestRegistry } from '@rowtail/testing'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { fromRoot, PACKAGES } from './paths.js'

const pages = [
  'README.md',
  'apps/rowtail/README.md',
  ...readdirSync(fromRoot('docs')).map((name) => `docs/${name}`),
  ...PACKAGES.map((folder) => `${folder}/README.md`),
].filter((page) => page.endsWith('.md'))
const read = (page) => readFileSync(fromRoot(page), 'utf8')
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`(?:${language})\n([^]*?)^\`\`\``, 'gm'))].map(
    ([, text]) => text,
  )
const run = promisify(execFile)

test('every link leads to a page and a heading', () => {
  for (const page of pages) {
    for (const [, path, anchor] of read(page).matchAll(/\]\(([\w./-]+)(?:#([\w-]+))?\)/g)) {
      const target = join(dirname(page), path)
      expect(existsSync(fromRoot(target)), target).toBe(true)
      if (anchor)
        expect(
          read(target)
            .match(/(?<=^#+ ).*/gm)
            .map((title) => title.toLowerCase().replaceAll('`', '').replaceAll(' ', '-')),
        ).toContain(anchor)
    }
  }
})

test('every example property has an effect', () => {
  const lines = blocks('docs/security.md', 'properties').join('').trim().split('\n')
  expect(checkProperties(Object.fromEntries(lines.map((line) => line.split(/=(.*)/))))).toEqual([])
})

describeWith(DATABASES[0][1], 'the examples run', () => {
  let broker, registry, database, cwd
  const local = (text) =>
    text
      .replaceAll('localhost:9092', broker.brokers[0])
      .replaceAll('http://localhost:8081', registry.url)
      .replaceAll('port: 3306', `port: ${database.port}`)
  beforeAll(async () => {
    ;[broker, registry, database] = await Promise.all([
      // The docs name their own topics, and list all that a cluster has.
      startBroker(),
      startTestRegistry(),
      sharedDatabase('mysql'),
    ])
    cwd = mkdtempSync(join(tmpdir(), 'rowtail-docs-'))
    const cluster = await connect({ brokers: broker.brokers })
    const messages = {
      orders: '{"id":7,"total":19.9}',
      binlog: '{"data":[{"id":"7"}],"type":"INSERT","database":"shop","table":"orders_1"}',
    }
    for (const [topic, value] of Object.entries(messages)) {
      await cluster.createTopic(topic)
      await cluster.write([{ topic, partition: 0, value: Buffer.from(value) }])
    }
    await cluster.close()
  })
  afterAll(async () => {
    await Promise.all([broker.stop(), registry.close(), database.close()])
    rmSync(cwd, { recursive: true })
  })

  test('each --help ends with examples that run', async () => {
    const help = async (...args) => (await run(process.execPath, [BIN, ...args, '--help'])).stdout
    const commands = (await help())
      .split('Commands:')[1]
      .match(/(?<=^ {2})(?!help|rowtail)[a-z]+/gm)
    expect(commands.length).toBeGreaterThan(10)
    const home = mkdtempSync(join(cwd, 'home-'))
    mkdirSync(join(home, 'rowtail'))
    writeFileSync(join(home, 'rowtail/local.properties'), local('bootstrap.servers=localhost:9092'))
    const table = (name) =>
      `CREATE TABLE ${name} (id INT) WITH ('connector'='kafka', 'topic'='${name}', 'format'='json');`
    writeFileSync(join(home, 'job.sql'), `${table('copies')} INSERT INTO copies VALUES (1)`)
    // A tail would follow for ever.
    const define = `set -o pipefail; rowtail() { '${process.execPath}' '${BIN}' "$@" $([ $1 = tail ] && echo --until end); }`
    for (const text of [await help(), ...(await Promise.all(commands.map((name) => help(name))))]) {
      const [, examples] = /\nExamples:\n((?: {2}.*rowtail.*\n)+)$/.exec(text)
      await run('bash', ['-ec', `${define}\n${local(examples)}`], {
        cwd: home,
        env: { ...process.env, XDG_CONFIG_HOME: home },
      })
    }
  })

  test.each(pages.filter((page) => blocks(page, 'js|sh').length > 0))('%s', async (page) => {
    // A line before `// => value` must give that value.
    for (const code of blocks(page, 'js')) {
      const checked = code.replace(
        /^;?(\S.*(?:\n[ )}\]].*)*)\n\/\/ => (.*)/gm,
        'deepStrictEqual($1, $2)',
      )
      expect(checked).not.toContain('// =>')
      const { stderr } = await run(
        process.execPath,
        [
          '--input-type=module',
          '-e',
          `import { deepStrictEqual } from 'node:assert'\n${local(checked)}`,
        ],
        { cwd: fromRoot() },
      )
      expect(stderr).toBe('')
    }
    // A script's first line names its file.
    for (const script of blocks(page, 'sql|yaml'))
      writeFileSync(join(cwd, /\w+\.\w+/.exec(script)[0]), local(script))
    // The server comes without its client program.
    for (const [, file] of read(page).matchAll(/^mysql -u root < (.*)/gm)) {
      const root = await createConnection({
        host: '127.0.0.1',
        port: database.port,
        user: 'root',
        multipleStatements: true,
      })
      await root.query(readFileSync(join(cwd, file), 'utf8')).finally(() => root.end())
    }
    for (const line of blocks(page, 'sh')
      .join('')
      .split('\n')
      .filter((text) => /\browtail /.test(text))) {
      const command = local(line).replace(
        /(?:npx )?rowtail (tail)?/,
        (_, tail) => `'${process.execPath}' '${BIN}' ${tail ? 'tail --until end' : ''}`,
      )
      const running = run('bash', ['-c', command], { cwd })
      // A pipeline from MySQL would run for ever.
      running.child.stderr.on(
        'data',
        (text) => text.includes('following the binlog') && running.child.kill('SIGINT'),
      )
      const { stdout, stderr } = await running
      if (!line.includes(' > '))
        expect(stdout + stderr, line).toMatch(
          /total|"id"|^orders$|wrote [1-9]|would write 1|0 failed/m,
        )
    }
  })
})
