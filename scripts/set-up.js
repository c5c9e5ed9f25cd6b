// Installs and builds when needed, so that `npm start` and `npm test` work in a fresh clone.
// Progress goes to standard error, which leaves standard output to the command that follows.
import { spawnSync } from 'node:child_process'
import { statSync } from 'node:fs'

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0

function step(title, command) {
  console.error(title)
  const result = spawnSync(command, { shell: true, encoding: 'utf8', maxBuffer: Infinity })
  if (result.status === 0) return
  console.error(`${result.stdout}${result.stderr}\n"${command}" failed.`)
  process.exit(result.status ?? 1)
}

if (modified('node_modules/.package-lock.json') < modified('package-lock.json')) {
  step('Installing dependencies...', 'npm ci --include=dev --no-audit --no-fund')
}
if (!process.env.ROWTAIL_IS_BUILT) step('Building...', 'npm run build')
