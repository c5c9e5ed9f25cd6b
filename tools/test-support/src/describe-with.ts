import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { describe, test } from 'vitest'

/**
 * A suite that needs programs on the PATH (`java`), environment variables (`$NAME`), shared libraries
 * (`lib:file`) or optional packages (`npm:name`).
 * Where one is missing, the suite says that it was skipped and why. In CI it fails instead.
 */
export function describeWith(needs: readonly string[], title: string, suite: () => void): void {
  ;(canRun(needs, title) ? describe : describe.skip)(title, suite)
}

/** The same for one test, which needs more than its suite does. */
export function testWith(needs: readonly string[], title: string, run: () => unknown): void {
  ;(canRun(needs, title) ? test : test.skip)(title, run)
}

function canRun(needs: readonly string[], title: string): boolean {
  const missing = needs.filter((need) => !isPresent(need)).join(', ')
  if (missing === '') return true
  if (process.env.CI) throw new Error(`"${title}" needs ${missing}, and CI skips nothing`)
  // The test command gathers these lines.
  process.stdout.write(`Skipped "${title}": needs ${missing}\n`)
  return false
}

/** Whether this machine has all of these. */
export function hasAll(needs: readonly string[]): boolean {
  return needs.every(isPresent)
}

function isPresent(need: string): boolean {
  if (need.startsWith('$')) return Boolean(process.env[need.slice(1)])
  if (need.startsWith('npm:'))
    return spawnSync(process.execPath, ['-r', need.slice(4), '-e', '']).status === 0
  if (need.startsWith('lib:'))
    return (
      process.platform !== 'linux' ||
      String(spawnSync('/sbin/ldconfig', ['-p']).stdout).includes(`${need.slice(4)} (libc6,x86-64)`)
    )
  if (need === 'java') {
    // macOS has a `java` that only offers to install one, and Kafka 4 needs 17.
    const banner = spawnSync('java', ['-version']).stderr?.toString() ?? ''
    return Number(/version "(\d+)/.exec(banner)?.[1]) >= 17
  }
  return (process.env.PATH ?? '').split(delimiter).some((folder) => existsSync(join(folder, need)))
}

/** What each server needs. */
export const DATABASES: readonly (readonly ['mysql' | 'mariadb', readonly string[]])[] = [
  ['mysql', ['java', 'mvn', 'lib:libaio.so.1', 'lib:libnuma.so.1']],
  ['mariadb', ['mariadbd', 'mariadb-install-db']],
]
