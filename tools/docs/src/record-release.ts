// `npm run record-release -- <commit>...` adds what those commits released to released-names.txt.
import { execFileSync } from 'node:child_process'
import { copyFileSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { addReleasedNames, namesIn } from './released/record.js'

const ROOT = join(import.meta.dirname, '../../..')

function namesAt(commit: string): string[] {
  const folder = mkdtempSync(join(tmpdir(), 'rowtail-release-'))
  try {
    const archive = execFileSync('git', ['archive', commit], { cwd: ROOT, maxBuffer: Infinity })
    execFileSync('tar', ['x', '-C', folder], { input: archive })
    // These settings lead each package's name to the release's source, and not into node_modules.
    copyFileSync(join(ROOT, 'tsconfig.source.json'), join(folder, 'tsconfig.source.json'))
    symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction')
    return namesIn(folder)
  } finally {
    rmSync(folder, { recursive: true })
  }
}

const commits = process.argv.slice(2)
if (commits.length === 0) {
  console.error('Usage: npm run record-release -- <commit>...')
  process.exitCode = 2
}
for (const commit of commits)
  console.log(`${commit}: ${addReleasedNames(namesAt(commit))} names added`)
