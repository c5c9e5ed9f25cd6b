// Runs one command line after another, all through one copy of the bundle. See warm-command.ts.
// Arguments: the folder that the two sides share, and the bundle.
import {
  closeSync,
  createReadStream,
  openSync,
  read,
  readFileSync,
  readSync,
  rmSync,
  writeSync,
} from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { runInThisContext } from 'node:vm'

const [folder, bundle] = process.argv.slice(2)
const requests = openSync(join(folder, 'requests'), 'r')
const replies = openSync(join(folder, 'replies'), 'w')
process.on('exit', () => rmSync(folder, { recursive: true, force: true }))

const giveUp = setTimeout(() => process.exit(), 30_000).unref()

/** A user's module cannot be unloaded, so a command that imports one is the last to run here. */
let isSpent = false
function importModule(name) {
  isSpent ||= name.startsWith('file:')
  return import(name)
}

const main = await new Promise((resolve) => {
  globalThis.takeMain = resolve
  const runBundle = runInThisContext(readFileSync(bundle, 'ascii'), { filename: bundle })
  void runBundle(createRequire(bundle), importModule, pathToFileURL(bundle).href)
})

/** Blocks until there is a request, and starts its command. It exits once the test's process has gone. */
function startNext() {
  const isAsked = readSync(requests, Buffer.alloc(1)) > 0
  if (!isAsked || isSpent) process.exit()
  giveUp.refresh()
  const { args, env, cwd } = JSON.parse(readFileSync(join(folder, 'request.json'), 'utf8'))
  process.argv = [process.execPath, bundle, ...args]
  process.env = env
  process.chdir(cwd)
  // A file is opened under the lowest free descriptor, which makes this one standard input.
  closeSync(0)
  const fd = openSync(join(folder, 'stdin'), 'r')
  const stdin = createReadStream('', {
    fd,
    autoClose: false,
    fs: { read, close: (_, done) => done() },
  })
  Object.defineProperty(process, 'stdin', { value: stdin, configurable: true })

  // A command has ended when its own process would: once the event loop has nothing left to do.
  process.once('beforeExit', (status) => {
    stdin.destroy()
    process.stdout.removeAllListeners('error')
    process.stderr.removeAllListeners('error')
    writeSync(replies, Buffer.of(status))
    setImmediate(startNext)
  })
  process.exitCode = 13
  void main(args).then((status) => (process.exitCode = status))
}

startNext()
