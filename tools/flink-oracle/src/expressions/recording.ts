// Flink's answers to generated expressions, kept so that `@rowtail/sql` is tested without Java.
// The file is gzipped JSON Lines, with one round a line.
import { readFileSync, writeFileSync } from 'node:fs'
import { gunzipSync, gzipSync } from 'node:zlib'
import type { Evaluation } from '../oracle.js'
import type { AnsweredRound } from './ask-flink.js'
import { evaluateHere, judge, rowsOf, type Verdict } from './judge.js'

const RECORDING = new URL(
  '../../../../packages/sql/test/fixtures/flink-expressions.jsonl.gz',
  import.meta.url,
)

/** Of an exception, only the class is kept. Its message may name generated code, which varies. */
function withoutMessages(flink: Evaluation): Evaluation {
  const classOf = (message: string): string => /^[\w.$]*/.exec(message)![0]
  if ('refused' in flink) return { refused: classOf(flink.refused) }
  const values = flink.values.map((value) =>
    value !== null && typeof value === 'object' && 'error' in value
      ? { error: classOf(value.error) }
      : value,
  )
  return { type: flink.type, values }
}

export function readRecording(): AnsweredRound[] {
  const lines = gunzipSync(readFileSync(RECORDING)).toString().trimEnd().split('\n')
  return lines.map((line) => JSON.parse(line) as AnsweredRound)
}

export function writeRecording(rounds: readonly AnsweredRound[]): void {
  const lines = rounds.map((round) => {
    const expressions = round.expressions.map((one) => ({
      ...one,
      flink: withoutMessages(one.flink),
    }))
    return `${JSON.stringify({ ...round, expressions })}\n`
  })
  writeFileSync(RECORDING, gzipSync(lines.join(''), { level: 9 }))
}

/** The expressions at whose place the recording has another question, or another answer of Flink's. */
export function staleInRecording(rounds: readonly AnsweredRound[]): string[] {
  const entriesOf = (all: readonly AnsweredRound[]): { text: string; entry: string }[] =>
    all.flatMap(({ zone, rows, expressions }) =>
      expressions.map(({ text, flink }) => ({
        text,
        entry: JSON.stringify([zone, rows, text, withoutMessages(flink)]),
      })),
    )
  const live = entriesOf(rounds)
  const recorded = entriesOf(readRecording())
  const changed = live.filter(({ entry }, index) => entry !== recorded[index]?.entry)
  return [...changed, ...recorded.slice(live.length)].map(({ text }) => text)
}

/** How Rowtail compares today with each of a round's recorded answers. */
export function judgeAgain({ zone, rows: wire, expressions }: AnsweredRound): Verdict[] {
  const rows = rowsOf(wire)
  return expressions.map((one) =>
    judge(one, evaluateHere(one.text, rows, zone), one.flink, rows, zone),
  )
}
