// Runs publint and "Are the types wrong?" on packed packages. In one process, they load TypeScript once.
// Usage: node scripts/check-tarballs.js <tarball>...
import { readFileSync } from 'node:fs'
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core'
import { publint } from 'publint'
import { formatMessage } from 'publint/utils'

async function problemsOf(bytes) {
  const { messages, pkg } = await publint({
    pack: { tarball: bytes.buffer },
    strict: true,
    level: 'error',
  })
  // A package with no types has no list of problems.
  const { problems = [] } = await checkPackage(createPackageFromTarballData(bytes))
  return [
    ...messages.map((message) => formatMessage(message, pkg)),
    ...problems.map((problem) => JSON.stringify(problem)),
  ]
}

for (const path of process.argv.slice(2)) {
  for (const problem of await problemsOf(new Uint8Array(readFileSync(path)))) {
    console.log(`${path}: ${problem}`)
    process.exitCode = 1
  }
}
