import { spawnSync } from 'node:child_process'
import { writeFile } from 'node:fs/promises'
import { BIN, env, seconds } from './command.js'
import type { Result } from './result.js'
import { withScratch } from './scratch.js'

/** The commands take turns, so that a slow spell of the machine falls on all. */
function medianSeconds(commands: readonly (readonly string[])[]): number[] {
  const rounds = Array.from({ length: 21 }, () =>
    commands.map((args) => {
      const start = performance.now()
      if (spawnSync(process.execPath, args, { env }).status !== 0)
        throw new Error(`node ${args.join(' ')} failed`)
      return (performance.now() - start) / 1000
    }),
  )
  return commands.map((_, at) => rounds.map((times) => times[at]!).sort((a, b) => a - b)[10]!)
}

/** Whole runs, against a Node that does nothing. */
export async function* benchStartUp(): AsyncGenerator<Result, void> {
  const [bare, help, firstRow] = (await withScratch(async (file) => {
    await writeFile(file, '{"id":1}\n')
    return medianSeconds([
      ['-e', '0'],
      [BIN, '--help'],
      [BIN, 'tail', '--file', file],
    ])
  })) as [number, number, number]
  for (const [work, ours, most] of [
    ['--help', help, 2.5],
    ['first row from --file', firstRow, 4],
  ] as const) {
    yield {
      work,
      peer: 'node -e 0',
      figures: [seconds(ours), seconds(bare)],
      ratio: ours / bare,
      target: ['at most', most],
    }
  }
}
