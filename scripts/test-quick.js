// Runs every test that needs no JVM or database, on the source.
// Usage: npm run test:quick -- [package...] [--watch] [-t pattern] [-u] [--reporter name]
import { existsSync } from 'node:fs'
import { basename, join } from 'node:path'
import { parseArgs } from 'node:util'
import { startVitest } from 'vitest/node'
import { findWorkspaces, ROOT } from './workspaces.js'

function refuse(message) {
  console.error(`test:quick: ${message}`)
  process.exit(2)
}

function readArguments() {
  const options = {
    watch: { type: 'boolean', default: false },
    update: { type: 'boolean', short: 'u' },
    testNamePattern: { type: 'string', short: 't' },
    reporter: { type: 'string', multiple: true },
  }
  try {
    return parseArgs({ options, allowPositionals: true })
  } catch (error) {
    return refuse(error.message)
  }
}

/** A package goes by its npm name, its folder or that folder's last part. */
function testFolderOf(wanted) {
  const tested = findWorkspaces().filter(({ folder }) => existsSync(join(ROOT, folder, 'test')))
  const found = tested.find(({ name, folder }) => [name, folder, basename(folder)].includes(wanted))
  if (found) return join(ROOT, found.folder, 'test/')
  const names = tested.map(({ folder }) => basename(folder)).sort()
  return refuse(`no package named '${wanted}' has tests. These do: ${names.join(', ')}.`)
}

const { values, positionals } = readArguments()
process.env.ROWTAIL_QUICK = 'true'
await startVitest('test', positionals.map(testFolderOf), { ...values, run: !values.watch })
