import type { Row, Value } from '@rowtail/core'
import { generate, rowLiteral, setField } from '@rowtail/core/internal'
import type { JsonScanner } from './scanner.js'

/** Past these, objects are taken for maps, whose keys are not worth remembering. */
const [MOST_BRANCHES, MOST_IN_PLACE, MOST_IN_ALL, LONGEST_KEY] = [24, 1024, 8192, 128]
/** Code is generated for a shape once it has come this often. */
const WARM = 16

interface Room {
  left: number
}

type Build = (values: readonly Value[], from: number) => Row

/**
 * The keys that an object has had so far. Messages repeat their keys, so the next one is compared
 * with those that have followed before, four bytes at a time, and is never decoded again.
 */
export class Shape {
  /** The last key. */
  readonly name: string
  /** Whether its keys print as they are spelled and in their order: none repeats, and none is an array's index. */
  readonly verbatim: boolean
  /** The length of the last key's spelling, through its colon. */
  readonly length: number
  private readonly words: Int32Array
  /** The first, second and last of the words, which are all that most keys have. */
  private readonly head: number
  private readonly second: number
  private readonly tail: number
  private readonly parent: Shape | undefined
  private readonly inPlace: Room
  private readonly inAll: Room
  private first: Shape | undefined = undefined
  private sibling: Shape | undefined = undefined
  private nested: Shape | undefined = undefined
  private builder: Build | undefined = undefined
  private uses = 0
  private branches = 0

  constructor(
    inAll: Room = { left: MOST_IN_ALL },
    parent?: Shape,
    name = '',
    spelling: Uint8Array = new Uint8Array(),
  ) {
    const { length } = spelling
    const view = new DataView(spelling.buffer, spelling.byteOffset, length)
    this.name = name
    this.length = length
    this.words = Int32Array.from({ length: Math.ceil(length / 4) }, (_, at) =>
      view.getInt32(Math.min(4 * at, length - 4), true),
    )
    this.head = this.words[0] ?? 0
    this.second = this.words[1] ?? 0
    this.tail = this.words.at(-1) ?? 0
    this.parent = parent
    this.inPlace = parent?.inPlace ?? { left: MOST_IN_PLACE }
    this.inAll = inAll
    this.verbatim =
      !parent ||
      (parent.verbatim &&
        spelling[length - 2] === 34 &&
        !spelling.includes(92) &&
        !/^\d+$|\p{C}|[\u2028\u2029]/u.test(name) &&
        !parent.names().includes(name))
  }

  /** The empty shape of the objects in the last key's value. */
  get inner(): Shape {
    return (this.nested ??= new Shape(this.inAll))
  }

  /** This shape with the key that stands at `at`, or nothing if there is no room to remember it. */
  next(scanner: JsonScanner, at: number): Shape | undefined {
    const { view, end } = scanner
    const head = view.getInt32(at, true)
    for (let shape = this.first; shape !== undefined; shape = shape.sibling) {
      const { length } = shape
      if (
        head !== shape.head ||
        at + length > end ||
        view.getInt32(at + length - 4, true) !== shape.tail
      )
        continue
      if (
        length <= 8 ||
        (view.getInt32(at + 4, true) === shape.second && (length <= 12 || shape.isAt(view, at)))
      )
        return shape
    }
    return this.branches < MOST_BRANCHES && this.inPlace.left > 0 && this.inAll.left > 0
      ? this.learn(scanner, at)
      : undefined
  }

  /** The row with these keys, and the values from `from` on. */
  build(values: readonly Value[], from: number): Row {
    if (this.builder) return this.builder(values, from)
    const names = this.names()
    if (++this.uses === WARM)
      this.builder = generate(
        {},
        `return (values, from) => (${rowLiteral(names, (at) => `values[from+${at}]`)})`,
      )
    const row: Row = {}
    names.forEach((name, at) => setField(row, name, values[from + at]!))
    return row
  }

  private isAt(view: DataView, at: number): boolean {
    const { words } = this
    for (let index = words.length - 2; index > 1; index--)
      if (view.getInt32(at + 4 * index, true) !== words[index]) return false
    return true
  }

  private names(): string[] {
    if (!this.parent) return []
    const names = this.parent.names()
    names.push(this.name)
    return names
  }

  private learn(scanner: JsonScanner, at: number): Shape | undefined {
    scanner.position = at
    const name = scanner.readKey()
    const end = scanner.bytes.lastIndexOf(58, scanner.position - 1) + 1
    if (end - at < 4 || end - at > LONGEST_KEY) return undefined
    this.branches++
    this.inPlace.left--
    this.inAll.left--
    const shape = new Shape(this.inAll, this, name, scanner.bytes.subarray(at, end))
    let last = this.first
    while (last?.sibling) last = last.sibling
    return last ? (last.sibling = shape) : (this.first = shape)
  }
}
