import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { dirname, join } from 'node:path'
import { startBroker } from '@rowtail/broker'
import { describeWith } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { jsonLines, ROWTAIL, scratchFile } from './run.js'

const scenarios = jsonLines(
  readFileSync(join(import.meta.dirname, 'fixtures/scenarios.jsonl'), 'utf8'),
)
const needsBroker = (scenario) => JSON.stringify(scenario).includes('$BROKER')

async function startRegistry({
  schemas = {},
  contexts = {},
  authorization,
  notFound = 'Schema not found',
} = {}) {
  const server = createServer((request, response) => {
    const url = new URL(request.url, 'http://registry')
    const found = (contexts[url.searchParams.get('subject')] ?? schemas)[
      url.pathname.split('/').at(-1)
    ]
    const status =
      authorization && authorization !== request.headers.authorization ? 401 : found ? 200 : 404
    response
      .writeHead(status)
      .end(JSON.stringify(status === 200 ? found : { error_code: status, message: notFound }))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close().closeAllConnections())
  return `127.0.0.1:${server.address().port}`
}

/** Zeros at the end of a fraction, and quotes around a number, are spelling. */
const spelled = (value) =>
  JSON.parse(JSON.stringify(value), (_, item) =>
    /^(?:string|number)$/.test(typeof item)
      ? String(item).replace(/(?<=\d)(?:(\.\d*[1-9])0*|\.0+)(Z?)$/, '$1$2')
      : item,
  )

async function play({ files, registry, run, want }, BROKER = '') {
  const cwd = dirname(scratchFile('none'))
  for (const [name, content] of Object.entries(files))
    writeFileSync(
      join(cwd, name),
      content.base64
        ? Buffer.from(content.base64, 'base64')
        : content.replaceAll('$BROKER', BROKER),
    )
  const host = await startRegistry(registry)
  const env = { ...process.env, BROKER, REGISTRY: `http://${host}`, REGISTRY_HOST: host }
  const script = `set -o pipefail; rowtail() { ${ROWTAIL} "$@"; }; ${run}`
  const { status, stdout, stderr } = await new Promise((resolve) => {
    execFile('bash', ['-c', script], { cwd, env }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    ).stdin.end()
  })
  const faults = (want.any ?? [want]).flatMap((one) => {
    try {
      return (judge(one, status, stdout, stderr), [])
    } catch (error) {
      return [error]
    }
  })
  if (faults.length === (want.any?.length ?? 1)) throw faults[0]
}

function judge(want, status, stdout, stderr) {
  expect(status, stderr).toBe(want.status ?? 0)
  if (want.lines) {
    const named = jsonLines(stdout).map((line, index) =>
      Object.fromEntries(Object.keys(want.lines[index] ?? line).map((name) => [name, line[name]])),
    )
    expect(spelled(named)).toEqual(spelled(want.lines))
  }
  for (const pattern of want.prints ?? []) expect(stdout).toMatch(new RegExp(pattern))
  for (const pattern of want.omits ?? []) expect(stdout).not.toMatch(new RegExp(pattern))
  for (const pattern of want.says ?? []) expect(stderr).toMatch(new RegExp(pattern, 'i'))
}

test.each(scenarios.filter((scenario) => !needsBroker(scenario)))('$id', (scenario) =>
  play(scenario),
)

describeWith(['java', 'mvn'], 'scenarios on real Kafka', () => {
  let broker
  beforeAll(
    async () =>
      void (broker = await startBroker({ config: { 'auto.create.topics.enable': 'true' } })),
  )
  afterAll(() => broker.stop())
  test.each(scenarios.filter(needsBroker))('$id', (scenario) => play(scenario, broker.brokers[0]))
})
