import { choices } from '../choices.js'
import type { Wire } from '../question.js'
import { COLUMNS } from './edge-values.js'
import { FORMS, LEAVES } from './grammar.js'

/** An expression, with the texts of those inside it. */
export interface Generated {
  readonly text: string
  readonly parts: readonly string[]
}

export interface Round {
  readonly zone: string
  readonly rows: readonly Wire[][]
  readonly expressions: readonly Generated[]
}

const ZONES = ['UTC', 'America/New_York', 'Asia/Kolkata']
const [ROWS, PER_ROUND] = [30, 100]

/** Seeded expressions, in rounds that each have their own rows and time zone. Every form takes its turn at the top. */
export function generateRounds(seed: number, count: number): Round[] {
  const { below, pick } = choices(seed)
  const shuffled = <T>(items: readonly T[]): T[] =>
    items
      .map((item) => [below(2 ** 30), item] as const)
      .sort((a, b) => a[0] - b[0])
      .map(([, item]) => item)

  function fill(form: string, depth: number, parts: string[]): string {
    return form.replace(/\{([a-z]+)\}/g, (_, kind: string) => {
      const [leaves, forms] = [LEAVES[kind]!, FORMS[kind]]
      if (leaves.length === 0) return fill(pick(forms!), depth, parts)
      if (!forms || depth === 0 || below(5) < 3) return pick(leaves)
      const inner = fill(pick(forms), depth - 1, parts)
      parts.push(inner)
      return inner
    })
  }

  const tops = shuffled(
    [...new Set(Object.values(FORMS).flat())].filter((form) => !/^(?:\w+|\{\w+\})$/.test(form)),
  )
  return Array.from({ length: Math.ceil(count / PER_ROUND) }, (_, round) => {
    const columns = Object.values(COLUMNS).map(([, values]) =>
      shuffled(
        Array.from({ length: ROWS }, (_, at) =>
          at === ROWS - 1 || (at >= values.length && below(8) === 0)
            ? null
            : values[at % values.length]!,
        ),
      ),
    )
    return {
      zone: ZONES[round % ZONES.length]!,
      rows: Array.from({ length: ROWS }, (_, at) => columns.map((values) => values[at]!)),
      expressions: Array.from(
        { length: Math.min(PER_ROUND, count - round * PER_ROUND) },
        (_, at) => {
          const parts: string[] = []
          return { text: fill(tops[(round * PER_ROUND + at) % tops.length]!, 2, parts), parts }
        },
      ),
    }
  })
}
