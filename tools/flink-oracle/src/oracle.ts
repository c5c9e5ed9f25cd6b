import { execFile, spawn } from 'node:child_process'
import { mkdtemp, readdir, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'
import { promisify } from 'node:util'
import { resolveClasspath } from '@rowtail/broker'
import type { Answer, Question, TableSpec, Wire } from './question.js'

/** Why Flink refuses an expression, or else its type and what it gives for each row. */
export type Evaluation =
  | { readonly refused: string }
  | { readonly type: string; readonly values: readonly (Wire | { readonly error: string })[] }

/** A running Flink. It ends with this process, since it stops when its input closes. */
export interface Oracle {
  ask(question: Question): Promise<Answer>
  /** How many of these messages Flink decodes a second, warmed up, on one thread. */
  time(table: TableSpec, messages: readonly Uint8Array[], millis: number): Promise<number>
  /** Runs statements, and then a query to its end. */
  select(statements: readonly string[], query: string): Promise<Answer>
  /** The same, but it only plans the query, and so connects to nothing. */
  plan(statements: readonly string[], query: string): Promise<Answer>
  /** Evaluates expressions over rows of the table `t`, which the statements create. */
  evaluate(
    statements: readonly string[],
    expressions: readonly string[],
    rows: readonly Wire[],
  ): Promise<Evaluation[]>
  stop(): Promise<void>
}

const ROOT = fileURLToPath(new URL('..', import.meta.url))

/** Java's optimising compiler costs a short run more than it gains. */
const QUICK_COMPILER_ONLY = '-XX:TieredStopAtLevel=1'

/** With `brief`, it starts sooner and never reaches its full speed, so it must not be timed. */
export async function startOracle({ brief = false }: { brief?: boolean } = {}): Promise<Oracle> {
  const jars = await resolveClasspath(join(ROOT, 'pom.xml'))
  const folder = await mkdtemp(join(tmpdir(), 'rowtail-oracle-'))
  const sources = (await readdir(join(ROOT, 'java'))).map((name) => join(ROOT, 'java', name))
  // Flink's protobuf format needs a class for each message.
  const protos = ['two.proto', 'three.proto']
  await promisify(execFile)('npx', ['protoc', '-Iproto', `--java_out=${folder}`, ...protos], {
    cwd: ROOT,
  })
  for (const name of await readdir(join(folder, 'oracle')))
    sources.push(join(folder, 'oracle', name))
  await promisify(execFile)('javac', [
    `-J${QUICK_COMPILER_ONLY}`,
    '-J-XX:+UseSerialGC',
    '-proc:none',
    '-nowarn',
    '-d',
    folder,
    '-cp',
    jars,
    ...sources,
  ])
  const flags = [
    '-Duser.timezone=UTC',
    '-Duser.language=en',
    '-Duser.country=US',
    '-Dfile.encoding=UTF-8',
    `-Djava.io.tmpdir=${folder}`,
    '-XX:+UseSerialGC',
    '-Xmx2g',
    ...(brief ? [QUICK_COMPILER_ONLY] : []),
  ]
  const child = spawn('java', [...flags, '-cp', folder + delimiter + jars, 'Oracle'], {
    stdio: ['pipe', 'pipe', 'inherit'],
  })
  const exited = new Promise((resolve) => child.once('close', resolve))
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]()

  async function send<T>(question: object): Promise<T & Answer> {
    child.stdin.write(`${JSON.stringify(question)}\n`)
    const line = await answers.next()
    if (line.done) throw new Error('the oracle ended without an answer')
    return JSON.parse(line.value) as T & Answer
  }

  async function demand<T>(question: object): Promise<T> {
    const answer = await send<T>(question)
    if (answer.error !== undefined) throw new Error(`Flink failed: ${answer.error}`)
    return answer
  }

  return {
    ask: send,
    select: (statements, query) => send({ ask: 'select', statements, query }),
    plan: (statements, query) => send({ ask: 'plan', statements, query }),
    evaluate: async (statements, expressions, rows) =>
      (await demand<{ answers: Evaluation[] }>({ ask: 'evaluate', statements, expressions, rows }))
        .answers,
    async time(table, bytes, millis) {
      const messages = bytes.map((message) => Buffer.from(message).toString('base64'))
      return (await demand<{ perSecond: number }>({ ask: 'time', ...table, messages, millis }))
        .perSecond
    },
    async stop() {
      child.stdin.end()
      await exited
      await rm(folder, { recursive: true, force: true })
    },
  }
}
