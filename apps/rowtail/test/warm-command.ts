// Starting Node and loading the bundle is most of what a short command costs. So the quick run keeps
// one process for each worker, which runs the commands in turn. `npm test` starts a process for each.
//
// The two sides share a folder. The request and the three standard streams are files in it. Two named
// pipes carry one byte each way, "go" and the exit status, and so let a test wait without an `await`.
import { execFileSync, spawn } from 'node:child_process'
import {
  closeSync,
  mkdtempSync,
  openSync,
  readFileSync,
  readSync,
  writeFileSync,
  writeSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { BIN } from '@rowtail/test-support'

const HOST = join(import.meta.dirname, 'warm-command-host.js')
const BUNDLE = join(BIN, '../../dist/bundle/main.cjs')

function startHost() {
  const folder = mkdtempSync(join(tmpdir(), 'rowtail-warm-'))
  const path = (name) => join(folder, name)
  execFileSync('mkfifo', [path('requests'), path('replies')])
  const outputs = ['stdout', 'stderr'].map((name) => openSync(path(name), 'a'))
  spawn(process.execPath, ['--no-turbo-inlining', HOST, folder, BUNDLE], {
    stdio: ['ignore', ...outputs],
  }).unref()
  for (const output of outputs) closeSync(output)
  return {
    path,
    requests: openSync(path('requests'), 'w'),
    replies: openSync(path('replies'), 'r'),
  }
}

function ask({ path, requests, replies }, args, { input = '', cwd = process.cwd() }) {
  writeFileSync(path('request.json'), JSON.stringify({ args, env: process.env, cwd }))
  writeFileSync(path('stdin'), input)
  writeFileSync(path('stdout'), '')
  writeFileSync(path('stderr'), '')
  writeSync(requests, Buffer.of(1))
  const status = Buffer.alloc(1)
  if (readSync(replies, status) === 0) throw new Error('the host has ended')
  return {
    status: status[0],
    stdout: readFileSync(path('stdout'), 'utf8'),
    stderr: readFileSync(path('stderr'), 'utf8'),
  }
}

let host

/** Gives nothing if the host has ended, as when the command crashes or hangs. It then needs its own process. */
export function runWarm(args, options) {
  host ??= startHost()
  try {
    return ask(host, args, options)
  } catch {
    closeSync(host.requests)
    closeSync(host.replies)
    host = undefined
    return undefined
  }
}
