// Other vendors' registries and serializers, which judge what Rowtail reads and writes.
import { execFile, spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { cachedFolder } from './cached-folder.js'
import { resolveClasspath } from './classpath.js'
import { onFreePorts, PortTakenError } from './free-ports.js'

const FOLDER = fileURLToPath(new URL('../vendors', import.meta.url))
const run = promisify(execFile)
const classpathOf = (name: string): Promise<string> =>
  resolveClasspath(join(FOLDER, `${name}-pom.xml`))

/** These programs run briefly, so Java's optimising compiler costs more than it gains. */
const QUICK_START = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Xmx512m']

export interface Apicurio {
  /** Its own API is below this at `/apis/registry/v2`, and its Confluent-compatible one at `/apis/ccompat/v6`. */
  readonly url: string
  stop(): Promise<void>
}

/** Starts a real Apicurio registry on a free loopback port, with its data in memory. */
export async function startApicurio(): Promise<Apicurio> {
  const archive = await classpathOf('apicurio-server')
  const home = await cachedFolder('apicurio-2.3.1', (cwd) => run('tar', ['xzf', archive], { cwd }))
  const jar = join(home, 'apicurio-registry-app-2.3.1.Final-runner.jar')
  return onFreePorts(1, async ([port]) => {
    const address = ['-Dquarkus.http.host=127.0.0.1', `-Dquarkus.http.port=${port}`]
    // The shell kills the server once its input ends, which it also does when this process dies.
    const script = '"$@" 2>&1 & server=$!; read -r _; kill -s KILL $server'
    const child = spawn(
      'sh',
      ['-c', script, 'sh', 'java', ...QUICK_START, ...address, '-jar', jar],
      {
        stdio: ['pipe', 'pipe', 'ignore'],
      },
    )
    async function stop(): Promise<void> {
      child.stdin.end()
      await once(child, 'close')
    }
    const started = new Promise<void>((resolve, reject) => {
      setTimeout(() => reject(new Error('Apicurio did not start')), 180_000).unref()
      createInterface({ input: child.stdout }).on('line', (line) => {
        if (line.includes('Listening on')) resolve()
        else if (/already bound|seems to be in use|Address already in use/.test(line))
          reject(new PortTakenError('Apicurio', port!))
        else if (line.includes('Failed to start')) reject(new Error(line))
      })
    })
    await started.catch((error: Error) => stop().then(() => Promise.reject(error)))
    return { url: `http://127.0.0.1:${port}`, stop }
  })
}

/** One value for a serializer to write. */
export interface SerializeRequest {
  readonly type: 'AVRO' | 'PROTOBUF' | 'JSON'
  readonly topic: string
  /** The serializer's own settings. */
  readonly config: Readonly<Record<string, string>>
  /** The schema's text, or for Protobuf a descriptor set in base64. */
  readonly schema: string
  /** Which Protobuf message it is. */
  readonly message?: string
  /** In Avro's JSON, in Protobuf's text format, or in JSON. */
  readonly value: string
}

/** Its bytes are in base64. */
export interface Serialized {
  readonly value: string
  readonly headers: readonly { readonly key: string; readonly value: string }[]
}

/** Has a vendor's real serializers write some values, in one run of Java. */
export async function serializeWith(
  vendor: 'apicurio-2' | 'apicurio-3' | 'glue',
  requests: readonly SerializeRequest[],
): Promise<Serialized[]> {
  const program = ['-cp', await classpathOf(vendor), join(FOLDER, 'Serializers.java'), vendor]
  const running = run('java', [...QUICK_START, ...program], { maxBuffer: Infinity })
  running.child.stdin!.end(requests.map((request) => `${JSON.stringify(request)}\n`).join(''))
  const lines = (await running).stdout.trimEnd().split('\n')
  return lines.map((line, index) => {
    const answer = JSON.parse(line) as Serialized & { error?: string }
    if (answer.error)
      throw new Error(`${vendor} failed on ${requests[index]!.topic}: ${answer.error}`)
    return answer
  })
}

/** A folder that holds Google's own `google/type/*.proto`. */
export async function googleTypesFolder(): Promise<string> {
  const jar = await classpathOf('google-types')
  return cachedFolder('google-types-2.51.0', (cwd) =>
    run('jar', ['xf', jar, 'google/type'], { cwd }),
  )
}
