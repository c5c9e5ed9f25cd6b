import type { JsonScanner } from './scanner.js'

interface Seen<T> {
  /** The value's bytes, eight at a time. Text never makes a NaN, and one would only fail to match. */
  readonly words: Float64Array
  readonly length: number
  readonly result: T
}

const MOST_KEPT = 512

/**
 * Reads an object that most messages repeat byte for byte, such as a schema. Each distinct one is
 * parsed once; after that, reading it is a comparison.
 */
export class RepeatedValue<T> {
  private readonly seen: Seen<T>[] = []
  private readonly parse: (scanner: JsonScanner) => T

  constructor(parse: (scanner: JsonScanner) => T) {
    this.parse = parse
  }

  read(scanner: JsonScanner): T {
    const { seen } = this
    const { position: start, view } = scanner
    for (let index = 0; index < seen.length; index++) {
      const candidate = seen[index]!
      if (start + candidate.length > scanner.end || !matches(view, start, candidate)) continue
      // Trading places with the one before lets the busy tables drift to the front.
      if (index > 0) [seen[index - 1], seen[index]] = [candidate, seen[index - 1]!]
      scanner.position += candidate.length
      return candidate.result
    }
    const result = this.parse(scanner)
    const length = scanner.position - start
    // Only a container ends itself, so that a match of its bytes is a match of the whole value.
    if (length >= 8 && (scanner.bytes[start]! | 32) === 123) {
      const word = (_: unknown, i: number): number =>
        view.getFloat64(start + Math.min(i * 8, length - 8), true)
      seen[Math.min(seen.length, MOST_KEPT)] = {
        words: Float64Array.from({ length: Math.ceil(length / 8) }, word),
        length,
        result,
      }
    }
    return result
  }
}

function matches<T>(view: DataView, start: number, { words, length }: Seen<T>): boolean {
  const last = words.length - 1
  if (view.getFloat64(start + length - 8, true) !== words[last]) return false
  for (let i = 0; i < last; i++) if (view.getFloat64(start + i * 8, true) !== words[i]) return false
  return true
}
