import { encodeUtf8 } from '@rowtail/core'
import { generate } from '@rowtail/core/internal'
import type { KeyIndex } from './key-index.js'
import type { Reader } from './reader.js'
import type { JsonScanner } from './scanner.js'

/** How to read the members of one kind of object. */
export interface MemberPlan {
  readonly names: readonly string[]
  readonly readers: readonly Reader[]
  readonly keys: KeyIndex
  /** Moves past the value of a key that is not listed. */
  skip(scanner: JsonScanner): void
  onRepeat(index: number): void
  /** Names the column in an error. The index is -1 between columns. */
  locate(error: unknown, index: number): unknown
}

/** The engine does not optimise a function much longer than this many columns make. */
const MOST_COLUMNS = 300

/**
 * Generates a reader that expects the keys in column order: it compares each key four bytes at a
 * time and falls through to the next. Any other key is looked up, and reading resumes at its column.
 * `result` is an expression over the variables `v0`, `v1`, ...
 */
export function generateMembersReader<T>(plan: MemberPlan, result: string): Reader<T> | undefined {
  const { names, readers, keys } = plan
  if (names.length > MOST_COLUMNS) return undefined
  const cases = names.map((name, index) => {
    const spelling = encodeUtf8(`${JSON.stringify(name)}:`)
    return `
      case ${index}:
        if (found) found = false
        else if (${matchBytes(spelling)}) {
          if (bytes[scanner.position = at + ${spelling.length}] <= 32) scanner.skipSpace()
        } else break
        if (v${index} !== undefined) plan.onRepeat(${index})
        column = ${index}
        v${index} = read${index}(scanner)
        column = -1
        at = scanner.position
        if (bytes[at] === 44 && bytes[at + 1] === 34) at++
        else if (scanner.next(125)) at = scanner.position
        else break members`
  })
  return generate<Reader<T>>(
    { plan, keys, readers },
    `${names.map((_, index) => `const read${index} = readers[${index}]`).join('\n')}
    return function readMembers(scanner) {
      const { bytes, view } = scanner
      let column = -1, index = 0, found = false${names.map((_, index) => `, v${index}`).join('')}
      try {
        members: if (scanner.open(125)) for (let at = scanner.position; ; found = true) {
          switch (index) {${cases.join('')}
          }
          scanner.position = at
          while ((index = keys.read(scanner)) < 0) {
            plan.skip(scanner)
            if (!scanner.next(125)) break members
          }
        }
      } catch (error) {
        throw plan.locate(error, column)
      }
      return ${result}
    }`,
  )
}

/** The zero byte after the message fails a comparison before any read can run out of bounds. */
function matchBytes(spelling: Uint8Array): string {
  if (spelling.length < 4)
    return [...spelling].map((b, i) => `bytes[at + ${i}] === ${b}`).join(' && ')
  const words = new DataView(spelling.buffer, spelling.byteOffset, spelling.length)
  const tests: string[] = []
  for (let next = 0; next < spelling.length; next += 4) {
    const offset = Math.min(next, spelling.length - 4)
    tests.push(`view.getInt32(at + ${offset}, true) === ${words.getInt32(offset, true)}`)
  }
  return tests.join(' && ')
}
