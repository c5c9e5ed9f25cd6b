import { generateRounds } from './expressions/generate.js'
import { evaluateHere, judge, rowsOf, TABLE } from './expressions/judge.js'
import type { Evaluation, Oracle } from './oracle.js'

/** More expressions than this make a method that Java cannot compile. */
const BATCH = 12

/** Has Flink and Rowtail evaluate generated expressions, and says whether every difference is a listed one. */
export async function compareExpressions(
  oracle: Pick<Oracle, 'evaluate'>,
  seed: number,
  count: number,
): Promise<boolean> {
  const counts: Record<string, number> = {}
  for (const { zone, rows: wire, expressions } of generateRounds(seed, count)) {
    const statements = [
      `SET 'table.local-time-zone' = '${zone}'`,
      `CREATE TABLE t (${TABLE}) WITH ('connector' = 'datagen')`,
    ]
    const rows = rowsOf(wire)
    const cases = expressions.map((expression) => ({
      expression,
      ours: evaluateHere(expression.text, rows, zone),
    }))
    // One failure spoils a whole query, so those that are likely to fail go alone.
    const risky = cases.filter(
      ({ ours }) =>
        ours.refusal !== undefined || ours.outcomes.some(({ error }) => error !== undefined),
    )
    const sound = cases.filter((one) => !risky.includes(one))
    const batches = [
      ...risky.map((one) => [one]),
      ...Array.from({ length: Math.ceil(sound.length / BATCH) }, (_, at) =>
        sound.slice(at * BATCH, (at + 1) * BATCH),
      ),
    ]
    for (const batch of batches) {
      const ask = (own: typeof batch): Promise<Evaluation[]> =>
        oracle.evaluate(
          statements,
          own.map(({ expression }) => expression.text),
          wire,
        )
      const answers = await ask(batch)
      for (const [at, one] of batch.entries()) {
        const verdict = judge(one.expression, one.ours, answers[at]!, rows, zone)
        if (verdict.startsWith('UNLISTED'))
          console.error(`${one.expression.text}: ${verdict.slice(9)}`)
        const kind = verdict.replace(/^(UNLISTED).*/s, '$1')
        counts[kind] = (counts[kind] ?? 0) + 1
      }
    }
  }
  console.log(`Expressions, seed ${seed}:`)
  console.table(counts)
  return counts.UNLISTED === undefined
}
