import { execFile } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readFileSync, renameSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'
import { withLock } from './with-lock.js'

const GOAL = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:build-classpath'

export function cacheFolder(): string {
  return join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'rowtail')
}

function cacheFile(pom: string): string {
  const digest = createHash('sha256').update(readFileSync(pom)).digest('hex')
  return join(cacheFolder(), `${digest.slice(0, 16)}.classpath`)
}

/** The classpath that Maven last gave for this pom, if its jars are all still there. */
export function cachedClasspath(pom: string): string | undefined {
  const file = cacheFile(pom)
  const classpath = existsSync(file) ? readFileSync(file, 'utf8').trim() : undefined
  return classpath?.split(delimiter).every((jar) => existsSync(jar)) ? classpath : undefined
}

/** The jars of a pom's dependencies. Maven runs only the first time. */
export async function resolveClasspath(
  pom: string,
  onDownload?: () => void,
  signal?: AbortSignal,
): Promise<string> {
  const cached = cachedClasspath(pom)
  if (cached !== undefined) return cached
  onDownload?.()
  mkdirSync(cacheFolder(), { recursive: true })
  // One lock serves every pom, since all Maven runs write to one local repository.
  const lock = join(cacheFolder(), 'maven.lock')
  return withLock(lock, async () => cachedClasspath(pom) ?? runMaven(pom, signal), signal)
}

async function runMaven(pom: string, signal: AbortSignal | undefined): Promise<string> {
  // Written apart and then renamed, since readers take no lock.
  const draft = `${cacheFile(pom)}.${process.pid}`
  const args = ['-B', '-q', '-f', pom, GOAL, `-Dmdep.outputFile=${draft}`]
  await promisify(execFile)('mvn', args, { signal }).catch((error: Error & { stdout?: string }) => {
    signal?.throwIfAborted()
    throw new Error(`Maven could not fetch the jars: ${error.stdout || error.message}`)
  })
  renameSync(draft, cacheFile(pom))
  return readFileSync(cacheFile(pom), 'utf8').trim()
}
