// Runs one command line after another, each in a new copy of the bundle's modules. See warm-command.ts.
// Arguments: the folder that the two sides share, and the bundle.
import { createReadStream, openSync, readFileSync, readSync, rmSync, writeSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { runInThisContext } from 'node:vm'

const [folder, bundle] = process.argv.slice(2)
const requests = openSync(join(folder, 'requests'), 'r')
const replies = openSync(join(folder, 'replies'), 'w')
process.on('exit', () => rmSync(folder, { recursive: true, force: true }))

const runBundle = runInThisContext(readFileSync(bundle, 'ascii'), { filename: bundle })
const giveUp = setTimeout(() => process.exit(), 30_000).unref()

/** Blocks until there is a request, and starts its command. It exits once the test's process has gone. */
function startNext() {
  if (readSync(requests, Buffer.alloc(1)) === 0) process.exit()
  giveUp.refresh()
  const { args, env } = JSON.parse(readFileSync(join(folder, 'request.json'), 'utf8'))
  process.argv = [process.execPath, bundle, ...args]
  process.env = env
  const stdin = createReadStream(join(folder, 'stdin'))
  Object.defineProperty(process, 'stdin', { value: stdin, configurable: true })

  // A command has ended when its own process would: once the event loop has nothing left to do.
  process.once('beforeExit', (status) => {
    stdin.destroy()
    process.stdout.removeAllListeners('error')
    process.stderr.removeAllListeners('error')
    writeSync(replies, Buffer.of(status))
    setImmediate(startNext)
  })
  void runBundle(createRequire(bundle), (name) => import(name), pathToFileURL(bundle).href)
}

startNext()
