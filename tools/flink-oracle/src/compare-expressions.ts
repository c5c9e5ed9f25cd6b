import { type AnsweredRound, askFlink } from './expressions/ask-flink.js'
import { generateRounds } from './expressions/generate.js'
import { staleInRecording, writeRecording } from './expressions/recording.js'
import type { Oracle } from './oracle.js'

const RECORDED_SEED = 1
const RECORDED_COUNT = 2000

/** Has Flink and Rowtail evaluate generated expressions, and prints how they compare. */
async function evaluateBothWays(
  oracle: Pick<Oracle, 'evaluate'>,
  seed: number,
  count: number,
): Promise<{ rounds: AnsweredRound[]; allListed: boolean }> {
  const rounds: AnsweredRound[] = []
  for (const round of generateRounds(seed, count)) rounds.push(await askFlink(oracle, round))
  const counts: Record<string, number> = {}
  for (const { text, verdict } of rounds.flatMap(({ expressions }) => expressions)) {
    const isUnlisted = verdict.startsWith('UNLISTED')
    if (isUnlisted) console.error(`${text}: ${verdict.replace('UNLISTED ', '')}`)
    const kind = isUnlisted ? 'UNLISTED' : verdict
    counts[kind] = (counts[kind] ?? 0) + 1
  }
  console.log(`Expressions, seed ${seed}:`)
  console.table(counts)
  return { rounds, allListed: counts.UNLISTED === undefined }
}

/** Whether every difference from Flink is a listed one. */
export async function compareExpressions(
  oracle: Pick<Oracle, 'evaluate'>,
  seed: number,
  count: number,
): Promise<boolean> {
  return (await evaluateBothWays(oracle, seed, count)).allListed
}

/** The same for the recorded expressions, whose recording must still be what Flink says, or is redone. */
export async function compareRecordedExpressions(
  oracle: Pick<Oracle, 'evaluate'>,
  record: boolean,
): Promise<boolean> {
  const { rounds, allListed } = await evaluateBothWays(oracle, RECORDED_SEED, RECORDED_COUNT)
  if (record) writeRecording(rounds)
  const stale = staleInRecording(rounds)
  for (const text of stale.slice(0, 20)) console.error(`${text}: the recording differs from Flink`)
  if (stale.length > 0)
    console.error(
      `${stale.length} recorded answers are stale. Run: npm run conformance -- --record`,
    )
  return allListed && stale.length === 0
}
