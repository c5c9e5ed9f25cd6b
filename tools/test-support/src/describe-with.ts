import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { describe, test, type TestOptions } from 'vitest'
import { IS_QUICK_RUN } from './code-under-test.js'

declare module 'vitest' {
  /** Why a test was skipped, for the summary at the end of a run. */
  interface TaskMeta {
    missing?: string
    needsFullRun?: boolean
  }
}

/** A JVM, a database or the built files. The quick run leaves out whatever needs one of these. */
const FULL_RUN_ONLY = ['java', 'javac', 'keytool', 'mvn', 'mariadbd', 'build']

/**
 * A suite that needs programs on the PATH (`java`), environment variables (`$NAME`), shared libraries
 * (`lib:file`), optional packages (`npm:name`) or the built files (`build`).
 * Where one is missing, the suite is skipped and listed. In CI, only a variable may be missing.
 */
export function describeWith(needs: readonly string[], title: string, suite: () => void): void {
  describe(title, optionsFor(needs, title), suite)
}

/** The same for one test, which needs more than its suite does. */
export function testWith(needs: readonly string[], title: string, run: () => unknown): void {
  test(title, optionsFor(needs, title), run)
}

function optionsFor(needs: readonly string[], title: string): TestOptions {
  if (IS_QUICK_RUN && needs.some((need) => FULL_RUN_ONLY.includes(need)))
    return { skip: true, meta: { needsFullRun: true } }
  const missing = needs.filter((need) => !isPresent(need))
  if (missing.length === 0) return {}
  const programs = missing.filter((need) => !need.startsWith('$'))
  if (process.env.CI && programs.length > 0)
    throw new Error(`"${title}" needs ${programs.join(', ')}, which CI must have`)
  return { skip: true, meta: { missing: missing.join(', ') } }
}

/** Whether this machine has all of these. */
export function hasAll(needs: readonly string[]): boolean {
  return needs.every(isPresent)
}

function isPresent(need: string): boolean {
  if (need === 'build') return !IS_QUICK_RUN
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
