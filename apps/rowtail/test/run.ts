import { execFileSync, spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { BIN, IS_QUICK_RUN } from '@rowtail/test-support'
import { expect, onTestFinished, vi } from 'vitest'
import { runWarm } from './warm-command.js'

export { BIN }

/** The command as a shell spells it. */
export const ROWTAIL = `${process.execPath} ${BIN}`

function runInOwnProcess(args, options) {
  return spawnSync(process.execPath, [BIN, ...args], {
    encoding: 'utf8',
    timeout: 120_000,
    maxBuffer: Infinity,
    ...options,
  })
}

/** Runs rowtail to its end. Any option but `input` and `cwd` is sure to give it a process of its own. */
export function rowtail(args, options = {}) {
  const mayRunWarm =
    IS_QUICK_RUN && Object.keys(options).every((name) => name === 'input' || name === 'cwd')
  const warm = mayRunWarm ? runWarm(args, options) : undefined
  const { status, stdout, stderr } = warm ?? runInOwnProcess(args, options)
  return {
    status,
    stdout,
    stderr,
    get lines() {
      return jsonLines(stdout)
    },
  }
}

export function jsonLines(text) {
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line))
}

export function kcat(address, args, input) {
  return execFileSync('kcat', ['-b', address, ...args], {
    input,
    encoding: 'utf8',
    stdio: 'pipe',
    maxBuffer: Infinity,
  })
}

/** Starts rowtail. `said` waits for text on standard error, and `done` for its end. */
export function startRowtail(args, options = {}) {
  const child = spawn(process.execPath, [BIN, ...args], options)
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text))
  onTestFinished(() => void child.kill('SIGKILL'))
  return {
    child,
    output,
    said: (text) => vi.waitFor(() => expect(output.stderr).toContain(text), { timeout: 45_000 }),
    done: once(child, 'close').then(([status]) => ({
      status,
      ...output,
      get lines() {
        return jsonLines(output.stdout)
      },
    })),
  }
}

/** Runs rowtail without blocking this process, which may be serving it. */
export function rowtailAsync(args, input = '') {
  const { child, done } = startRowtail(args)
  child.stdin.on('error', () => {}).end(input)
  return done
}

/** Writes a file that lasts as long as the test, and gives its path. */
export function scratchFile(name, content) {
  const folder = mkdtempSync(join(tmpdir(), 'rowtail-test-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  if (content !== undefined) writeFileSync(join(folder, name), content)
  return join(folder, name)
}
