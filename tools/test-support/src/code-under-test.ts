// `npm test` tests the built files, and `npm run test:quick` the source. Vitest sees to a test's own
// imports. These see to the code that a test runs in another process, or hands to another tool.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { buildSync } from 'esbuild'

const ROOT = join(import.meta.dirname, '../../..')

export const IS_QUICK_RUN: boolean = Boolean(process.env.ROWTAIL_QUICK)

/** The script that is the `rowtail` command. */
export const BIN: string = process.env.ROWTAIL_BIN ?? join(ROOT, 'apps/rowtail/bin/rowtail.js')

/** The settings under which esbuild and TypeScript find the code under test by its package's name. */
export const WORKSPACE_TSCONFIG: string = join(
  ROOT,
  IS_QUICK_RUN ? 'tsconfig.source.json' : 'tsconfig.base.json',
)

/** Runs an ES module that imports the workspace's packages in a new Node, and gives what it prints. */
export function runModule(script: string, nodeFlags: readonly string[] = []): string {
  return execFileSync(process.execPath, [...nodeFlags, '--input-type=module'], {
    input: IS_QUICK_RUN ? withSourceBundled(script) : script,
    cwd: ROOT,
    encoding: 'utf8',
  })
}

function withSourceBundled(script: string): string {
  const { outputFiles } = buildSync({
    stdin: { contents: script, resolveDir: ROOT },
    tsconfig: WORKSPACE_TSCONFIG,
    bundle: true,
    write: false,
    format: 'esm',
    platform: 'node',
  })
  return outputFiles[0]!.text
}
