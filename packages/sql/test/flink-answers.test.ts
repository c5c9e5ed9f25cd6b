// `npm run conformance -- --expressions --record` asks real Flink again, and rewrites the recording.
import { judgeAgain, readRecording } from '@rowtail/flink-oracle'
import { FUNCTION_GROUPS, namesOf } from '@rowtail/sql/internal'
import { expect, test } from 'vitest'

const rounds = readRecording()

test.each(rounds.map((round, index) => [index, round.zone, round]))(
  "round %i in %s gives Flink's answers, or differs only as it did when they were recorded",
  (_, __, round) => {
    const worse = judgeAgain(round).flatMap((now, index) => {
      const { text, verdict } = round.expressions[index]
      const isKnown = now === verdict && !now.startsWith('UNLISTED')
      return now === 'same' || isKnown ? [] : `${text}: ${now}`
    })
    expect(worse).toEqual([])
  },
)

const NOT_RECORDED = [
  // These depend on the clock.
  'CURRENT_DATE',
  'CURRENT_TIME',
  'CURRENT_TIMESTAMP',
  'LOCALTIMESTAMP',
  // This is the minus sign, which is recorded as one.
  'NEGATE',
  // Apache Flink lacks this one.
  'NVL',
]

test("the recording has Flink's values for every function", () => {
  const evaluated = rounds
    .flatMap(({ expressions }) => expressions)
    .filter(({ flink }) => 'values' in flink)
  const words = new Set(evaluated.flatMap(({ text }) => text.match(/\w+/g)))
  // A pipeline's own functions are Flink CDC's, which Flink SQL lacks.
  const { "For a pipeline's transform": pipelineOnly, ...groups } = FUNCTION_GROUPS
  expect(pipelineOnly).toBeDefined()
  const missing = Object.values(groups)
    .flat()
    .map(namesOf)
    .filter(([name]) => /^\w+$/.test(name))
    .filter((names) => !names.some((name) => words.has(name)))
    .map(([name]) => name)
  expect([...new Set(missing)].sort()).toEqual(NOT_RECORDED)
})
