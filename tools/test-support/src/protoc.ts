import { spawnSync, type SpawnSyncReturns } from 'node:child_process'
import { readdirSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'

/** Runs Google's `protoc`. The npm package has a program for each platform, and starting it directly saves a Node. */
export function runProtoc(
  args: readonly string[],
  input?: string | Uint8Array,
): SpawnSyncReturns<Buffer> {
  const home = dirname(createRequire(import.meta.url).resolve('protoc/package.json'))
  const system = process.platform === 'darwin' ? 'osx' : process.platform
  const processor = process.arch === 'arm64' ? 'aarch_64' : 'x86_64'
  const program = readdirSync(join(home, 'bin')).find((name) =>
    name.includes(`${system}-${processor}`),
  )
  return spawnSync(join(home, 'bin', program!), [`-I${join(home, 'include')}`, ...args], {
    input: input ?? '',
  })
}
