import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { closeSync, openSync, readFileSync, statSync } from 'node:fs'
import { propertyRuns } from '@rowtail/test-support'
import { describe, expect, test, vi } from 'vitest'
import { BIN, ROWTAIL, scratchFile } from './run.js'

const SCRIPT = `CREATE TABLE t (id INT) WITH ('connector' = 'kafka', 'topic' = 't', 'format' = 'json',
  'properties.bootstrap.servers' = 'kafka.invalid:9092', 'properties.group.id' = 'g')`

const shell = (command) => spawnSync('bash', ['-c', command], { encoding: 'utf8' })

function withFiles(command) {
  const rows = scratchFile('in.jsonl', '{"id":1}\n'.repeat(50))
  return command.replace('ROWS', rows).replace('SCRIPT', scratchFile('t.sql', SCRIPT))
}

// prettier-ignore
const COMMANDS = [
  '--help', 'tail --file ROWS', 'infer --file ROWS', '--version', 'completion bash', 'check --file ROWS', 'explain SCRIPT',
  'tail --file ROWS --output capture', 'tail --file ROWS --output table', 'tail --file ROWS --count-by id',
  'produce t --file ROWS --dry-run',
]

describe.each(COMMANDS.slice(0, propertyRuns(COMMANDS.length)))('rowtail %s', (command) => {
  test('tells of a full disk in one line', () => {
    const { status, stderr } = shell(`${ROWTAIL} ${withFiles(command)} > /dev/full`)
    expect(stderr).toMatch(/rowtail: the output is incomplete: no space is left on the device\n$/)
    expect(stderr).not.toMatch(/\n\s+at /)
    expect(status).toBe(1)
  })

  test('ends quietly where nobody reads its output or its errors', () => {
    // The wait makes sure that the pipe's only reader has gone.
    const { status } = shell(`exec 3> >(true); wait $!; ${ROWTAIL} ${withFiles(command)} >&3 2>&3`)
    expect(status).toBe(0)
  })
})

test('a file that takes only a part of a write gives the status 1', () => {
  const { status, stderr } = shell(
    `ulimit -f 1; ${ROWTAIL} ${withFiles('tail --file ROWS')} > ${scratchFile('out')}`,
  )
  expect(stderr).toContain('the output is incomplete: the file has reached the largest size')
  expect(status).toBe(1)
})

const INTERRUPTS = ['SIGINT', 'SIGTERM', 'SIGHUP'].flatMap((signal) => [
  [signal, 'file'],
  [signal, 'pipe'],
])

test.each(INTERRUPTS.slice(0, Math.max(2, propertyRuns(6))))(
  '%s leaves whole lines in a %s',
  async (signal, kind) => {
    const path = scratchFile('out')
    const file = openSync(path, 'w')
    // The pipes that Node makes for a child are sockets, which take another way through the writer.
    const fifo = scratchFile('fifo')
    execFileSync('mkfifo', [fifo])
    const copier = kind === 'pipe' && spawn('cat', [fifo], { stdio: ['ignore', file, 'ignore'] })
    const copied = copier && once(copier, 'exit')
    const output = copier ? openSync(fifo, 'w') : file
    const source = spawn('yes', [JSON.stringify({ text: 'x'.repeat(100_000) })])
    const child = spawn(process.execPath, [BIN, 'tail', '--file', '-', '--format', 'json'], {
      stdio: [source.stdout, output, 'ignore'],
    })
    for (const opened of new Set([file, output])) closeSync(opened)
    await vi.waitFor(() => expect(statSync(path).size).toBeGreaterThan(3e6), {
      timeout: 30_000,
      interval: 5,
    })
    child.kill(signal)
    expect(await once(child, 'exit')).toEqual([null, signal])
    source.kill()
    await copied
    expect(readFileSync(path, 'latin1').slice(-14)).toBe('"headers":[]}\n')
  },
)
