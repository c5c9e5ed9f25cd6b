import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { peakIn, ROWTAIL, seconds } from './command.js'
import { memory, type Result } from './result.js'
import { LARGE, SMALL, withTopics } from './topics.js'

interface Sitting {
  readonly busy: number
  readonly idle: number
  /** The share of a core that it used while nothing happened. */
  readonly load: number
  readonly peak: number
}

/** Long enough to spread the one full collection that V8 makes in a process at rest. */
const REST = 60
const p95 = (times: number[]): number =>
  times.sort((a, b) => a - b)[Math.floor(times.length * 0.95)]!

/** Opens the screen at 200 by 50 on a backlog, and presses `?` again and again. It needs Linux. */
async function sit(address: string, topic: string, count: number, rest: number): Promise<Sitting> {
  const command = `stty cols 200 rows 50; echo pid $$; exec ${ROWTAIL} tail ${topic} -b ${address} --from earliest`
  const terminal = spawn('script', ['-qfec', command, '/dev/null'], {
    env: { ...process.env, TERM: 'xterm' },
  })
  const total = `${(count + 1).toLocaleString('en')} records`
  let [recent, pid, finished] = ['', '', false]
  terminal.stdout.setEncoding('utf8').on('data', (text: string) => {
    recent = (recent + text).slice(-100_000)
    pid ||= /pid (\d+)/.exec(recent)?.[1] ?? ''
    finished ||= recent.includes(total)
  })
  const waitFor = async (text: string): Promise<void> => {
    while (!recent.includes(text))
      await once(terminal.stdout, 'data', { signal: AbortSignal.timeout(30_000) })
  }
  const pressTwice = async (times: number[]): Promise<void> => {
    for (const shown of [' scroll', '(UTC)']) {
      await sleep(20 + Math.random() * 40)
      recent = ''
      const start = performance.now()
      terminal.stdin.write('?')
      await waitFor(shown)
      times.push((performance.now() - start) / 1000)
    }
  }
  const cpuSeconds = (): number =>
    readFileSync(`/proc/${pid}/stat`, 'utf8')
      .split(' ')
      .slice(13, 15)
      .reduce((sum, ticks) => sum + Number(ticks) / 100, 0)

  await waitFor('following')
  const [busy, idle]: [number[], number[]] = [[], []]
  do await pressTwice(busy)
  while (!finished)
  while (idle.length < 60) await pressTwice(idle)
  // The sparkline moves for 20 seconds after the last record.
  await sleep(rest && 20_000)
  const before = cpuSeconds()
  await sleep(rest * 1000)
  const load = (cpuSeconds() - before) / rest
  terminal.stdin.write('q')
  await once(terminal, 'close')
  return { busy: p95(busy), idle: p95(idle), load, peak: peakIn(recent) }
}

export function benchScreen(): AsyncIterable<Result> {
  return withTopics(['large', 'small'], async function* (address) {
    const { busy, idle, load, peak } = await sit(address, 'large', LARGE, REST)
    const small = await sit(address, 'small', SMALL, 0)
    yield {
      work: 'key to screen, 95th percentile, in a backlog',
      peer: 'idle',
      figures: [seconds(busy), seconds(idle)],
      ratio: busy / idle,
      target: ['at most', 3],
    }
    yield memory('screen, memory', 'a tenth of the records', peak, small.peak)
    yield {
      work: 'screen, idle processor time',
      peer: '1% of a core',
      figures: [`${(load * 100).toFixed(2)}%`, '1%'],
      ratio: load * 100,
      target: ['at most', 1],
    }
  })
}
