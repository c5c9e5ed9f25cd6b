import type { Evaluation, Oracle } from '../oracle.js'
import type { Generated, Round } from './generate.js'
import { evaluateHere, judge, rowsOf, TABLE, type Verdict } from './judge.js'

/** An expression with Flink's answer, and how Rowtail's compared when Flink gave it. */
export interface Answered extends Generated {
  readonly flink: Evaluation
  readonly verdict: Verdict
}

export interface AnsweredRound extends Round {
  readonly expressions: readonly Answered[]
}

/** More expressions than this make a method that Java cannot compile. */
const BATCH = 12

/** Has Flink evaluate a round's expressions on its rows. They keep their order. */
export async function askFlink(
  oracle: Pick<Oracle, 'evaluate'>,
  round: Round,
): Promise<AnsweredRound> {
  const { zone } = round
  const statements = [
    `SET 'table.local-time-zone' = '${zone}'`,
    `CREATE TABLE t (${TABLE}) WITH ('connector' = 'datagen')`,
  ]
  const rows = rowsOf(round.rows)
  const cases = round.expressions.map((expression, index) => ({
    expression,
    index,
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
  const expressions: Answered[] = []
  for (const batch of batches) {
    const texts = batch.map(({ expression }) => expression.text)
    const answers = await oracle.evaluate(statements, texts, round.rows)
    for (const [at, { expression, index, ours }] of batch.entries()) {
      const flink = answers[at]!
      const verdict = judge(expression, ours, flink, rows, zone)
      expressions[index] = { ...expression, flink, verdict }
    }
  }
  return { ...round, expressions }
}
