import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { fileURLToPath } from 'node:url'

export const BIN: string = fileURLToPath(
  new URL('../../../apps/rowtail/bin/rowtail.js', import.meta.url),
)
const PEAK_REPORTER = fileURLToPath(new URL('report-peak.js', import.meta.url))

/** The app, as a shell spells it, made to report its peak memory. */
export const ROWTAIL: string = `'${process.execPath}' --import '${PEAK_REPORTER}' '${BIN}'`

/** Extra certificates slow every start of Node, and few users have them. */
export const env: NodeJS.ProcessEnv = { ...process.env, NODE_EXTRA_CA_CERTS: undefined }

export interface Cost {
  readonly seconds: number
  /** Peak resident memory, for a run of the app. */
  readonly mebibytes: number
  readonly stdout: string
}

export function peakIn(output: string): number {
  return Number(/peak memory (\d+)/.exec(output)?.[1]) / 1024
}

export const seconds = (value: number): string =>
  value < 1 ? `${Math.round(value * 1000)} ms` : `${value.toFixed(1)} s`

/** Runs a shell command to its end. */
export async function measure(command: string): Promise<Cost> {
  const start = performance.now()
  const child = spawn('bash', ['-o', 'pipefail', '-c', command], {
    stdio: ['ignore', 'pipe', 'pipe'],
    env,
  })
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr'] as const)
    child[name].on('data', (chunk: Buffer) => (output[name] += chunk.toString()))
  const [status] = (await once(child, 'close')) as [number]
  if (status !== 0) throw new Error(`${command} failed:\n${output.stderr}`)
  return {
    seconds: (performance.now() - start) / 1000,
    mebibytes: peakIn(output.stderr),
    stdout: output.stdout,
  }
}

/** Runs a command that must print exactly `lines` lines, so that skipped work cannot pass for speed. */
export async function measureLines(command: string, lines: number): Promise<Cost> {
  const cost = await measure(`${command} | wc -l`)
  if (Number(cost.stdout) !== lines)
    throw new Error(`${command} printed ${cost.stdout.trim()} lines, not ${lines}`)
  return cost
}

/** The fastest of several runs. */
export async function fastest(runs: number, run: () => Promise<Cost>): Promise<Cost> {
  let best = await run()
  for (let again = 1; again < runs; again++)
    best = [best, await run()].sort((a, b) => a.seconds - b.seconds)[0]!
  return best
}

/** Each side's best time of three. */
export async function fastestInTurn(sides: readonly (() => Promise<Cost>)[]): Promise<number[]> {
  const best = sides.map(() => Infinity)
  for (let round = 0; round < 3; round++)
    for (const [at, side] of sides.entries()) best[at] = Math.min(best[at]!, (await side()).seconds)
  return best
}
