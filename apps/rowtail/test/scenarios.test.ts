import { execFile, execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { dirname, join } from 'node:path'
import { sharedBroker } from '@rowtail/broker'
import { describeWith } from '@rowtail/test-support'
import { beforeAll, expect, onTestFinished, test } from 'vitest'
import { exactJsonLines } from './exact-json.js'
import { BIN, jsonLines, ROWTAIL, rowtail, scratchFile } from './run.js'

const FIXTURES = join(import.meta.dirname, 'fixtures')

/** Each scenario has its wanted answers twice: as `want`, and with exact numbers as `exactWant`. */
function readScenarios(name) {
  const text = readFileSync(join(FIXTURES, name), 'utf8')
  const exact = exactJsonLines(text)
  return jsonLines(text).map((scenario, index) => ({ ...scenario, exactWant: exact[index].want }))
}

const scenarios = readdirSync(FIXTURES)
  .filter((name) => name.endsWith('scenarios.jsonl'))
  .flatMap(readScenarios)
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

/** Whether a script is one call of the command, with no variable, pipe or redirection. That needs no shell around it. */
function isOneCommand(script) {
  const unquoted = script.replace(/'[^']*'|"[^"$`\\]*"/g, '')
  return /^rowtail [-\w ./=:,]*$/.test(unquoted)
}

function argumentsOf(script) {
  const words = execFileSync('bash', ['-c', `printf '%s\\0' ${script}`], { encoding: 'utf8' })
  return words.split('\0').slice(1, -1)
}

async function runInShell(run, { cwd, registry, BROKER }) {
  const host = await startRegistry(registry)
  const env = { ...process.env, TOOL: BIN, BROKER, REGISTRY: `http://${host}`, REGISTRY_HOST: host }
  const script = `set -o pipefail; rowtail() { ${ROWTAIL} "$@"; }; ${run}`
  return new Promise((resolve) => {
    execFile('bash', ['-c', script], { cwd, env }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    ).stdin.end()
  })
}

async function play({ files, registry, run, want, exactWant }, BROKER = '') {
  const cwd = dirname(scratchFile('none'))
  for (const [name, content] of Object.entries(files))
    writeFileSync(
      join(cwd, name),
      content.base64
        ? Buffer.from(content.base64, 'base64')
        : content.replaceAll('$BROKER', BROKER),
    )
  const { status, stdout, stderr } =
    isOneCommand(run) && !registry && !BROKER
      ? rowtail(argumentsOf(run), { cwd })
      : await runInShell(run, { cwd, registry, BROKER })
  // One of the answers under `any` is enough.
  const answers = want.any ?? [want]
  const exactAnswers = exactWant.any ?? [exactWant]
  const faults = []
  for (const [index, answer] of answers.entries()) {
    try {
      return judge({ ...answer, lines: exactAnswers[index].lines }, status, stdout, stderr)
    } catch (error) {
      faults.push(error)
    }
  }
  throw faults[0]
}

function judge(want, status, stdout, stderr) {
  expect(status, stderr).toBe(want.status ?? 0)
  if (want.lines) {
    const named = exactJsonLines(stdout).map((line, index) =>
      Object.fromEntries(Object.keys(want.lines[index] ?? line).map((name) => [name, line[name]])),
    )
    expect(named).toEqual(want.lines)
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
  beforeAll(async () => {
    broker = await sharedBroker()
  })
  test.each(scenarios.filter(needsBroker))('$id', (scenario) => play(scenario, broker.brokers[0]))
})
