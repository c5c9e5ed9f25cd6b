import { spawnSync } from 'node:child_process'
import { writeFile } from 'node:fs/promises'
import { BIN, env, seconds } from './command.js'
import type { Result } from './result.js'
import { withScratch } from './scratch.js'

function medianSeconds(args: readonly string[]): number {
  const times = Array.from({ length: 21 }, () => {
    const start = performance.now()
    if (spawnSync(process.execPath, args, { env }).status !== 0)
      throw new Error(`node ${args.join(' ')} failed`)
    return (performance.now() - start) / 1000
  })
  return times.sort((a, b) => a - b)[10]!
}

/** Whole runs, against a Node that does nothing. */
export async function* benchStartUp(): AsyncGenerator<Result, void> {
  const firstRow = await withScratch(async (file) => {
    await writeFile(file, '{"id":1}\n')
    return medianSeconds([BIN, 'tail', '--file', file])
  })
  const bare = medianSeconds(['-e', '0'])
  for (const [work, ours, most] of [
    ['--help', medianSeconds([BIN, '--help']), 2.5],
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
