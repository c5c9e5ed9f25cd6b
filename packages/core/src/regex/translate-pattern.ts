import { limits } from '../limits.js'
import { ANY, spell } from './character-sets.js'
import { PatternProblem, PatternReader, untranslatable } from './pattern-reader.js'

/** A Java regular expression as JavaScript's, for the `u` flag. Java's group 1 is named `g1`. */
export interface Translation {
  readonly source: string
  readonly groups: number
  /** The groups that a repeat may skip on a later round. Java then keeps their text, and JavaScript drops it. */
  readonly unsteady: ReadonlySet<number>
  /** The power of the text's length that bounds its time. */
  readonly degree: number
}

interface Piece {
  readonly source: string
  readonly groups: readonly number[]
  /** The groups that a match of it may leave unset. */
  readonly optional: readonly number[]
  readonly degree: number
  readonly branches: boolean
}

const plain = (source: string): Piece => ({
  source,
  groups: [],
  optional: [],
  degree: 0,
  branches: false,
})

const WORD = '[\\p{L}\\p{Nd}\\p{Mn}_]'

/**
 * With `forNames` the result stays close to the source and keeps its group numbers. It then holds only
 * for one line of text, and does not honour possessive repeats.
 */
export function translatePattern(text: string, flags = '', forNames = false): Translation {
  const reader = new PatternReader(text)
  const names = new Map<string, number>()
  const [unsteady, optional] = [new Set<number>(), new Set<number>()]
  const referred: number[] = []
  let [groups, atomics, depth, behind] = [0, 0, 0, 0]
  reader.flags = flags

  const atomic = (source: string): string =>
    forNames || behind > 0 ? `(?:${source})` : `(?:(?=(?<a${++atomics}>${source}))\\k<a${atomics}>)`

  function alternatives(): Piece {
    const options: Piece[][] = [[]]
    while (!reader.peek(/^$|^\)/)) {
      if (reader.take(/^\|/)) options.push([])
      else options.at(-1)!.push(repeated(atom()))
    }
    const all = options.flat()
    const own = all.flatMap((piece) => piece.groups)
    return {
      source: options.map((pieces) => pieces.map(({ source }) => source).join('')).join('|'),
      groups: own,
      optional: options.length > 1 ? own : all.flatMap((piece) => piece.optional),
      degree: Math.max(
        ...options.map((pieces) => pieces.reduce((sum, { degree }) => sum + degree, 0)),
      ),
      branches: options.length > 1 || all.some(({ branches }) => branches),
    }
  }

  function repeated(piece: Piece): Piece {
    const [, count, least = '', comma, most = '', mode] =
      (piece.source && reader.take(/^([*+?]|\{(\d+)(,)?(\d*)\})([?+])?/)) || []
    if (count === undefined) return piece
    const [min, max] = { '*': [0, Infinity], '+': [1, Infinity], '?': [0, 1] }[count] ?? [
      +least,
      comma ? Number(most || Infinity) : +least,
    ]
    if (max! < min!) throw new PatternProblem('a repeat runs backward')
    if (max! > 1) for (const group of piece.optional) unsteady.add(group)
    const body = /^(?:\(\?<?[=!]|[$^])/.test(piece.source) ? `(?:${piece.source})` : piece.source
    const source = mode === '+' ? atomic(body + count) : body + count + (mode ?? '')
    const next = {
      source,
      groups: piece.groups,
      optional: min === 0 ? piece.groups : piece.optional,
      degree:
        max! > 1 && piece.branches
          ? Infinity
          : piece.degree + (min === max ? 0 : max === 1 ? 0.1 : 1),
      branches: piece.branches || min !== max,
    }
    return reader.peek(/^\{\d/) ? repeated({ ...next, source: `(?:${source})` }) : next
  }

  function group(): Piece {
    const outer = reader.flags
    const [, on, off = '', end] = reader.take(/^\?([idmsuxUc]*)(?:-([idmsuxUc]*))?([:)])/) ?? []
    if (/[Uc]/.test(on ?? '')) throw untranslatable(`the flags (?${on})`)
    if (on !== undefined)
      reader.flags = [...outer, ...on].filter((flag) => !off.includes(flag)).join('')
    if (end === ')') return plain('')
    const [, kind = end, name] =
      (end ? null : reader.take(/^\?([=!>]|<[=!])|^\?<([a-zA-Z][a-zA-Z\d]*)>/)) ?? []
    const number = kind === undefined ? ++groups : undefined
    if (name !== undefined && names.has(name))
      throw new PatternProblem(`two groups are named ${name}`)
    if (name !== undefined) names.set(name, number!)
    if (++depth > limits.nesting) throw untranslatable('too many nested groups')
    behind += Number(kind?.startsWith('<') ?? false)
    const inner = alternatives()
    behind -= Number(kind?.startsWith('<') ?? false)
    depth--
    reader.flags = outer
    if (!reader.take(/^\)/)) throw new PatternProblem('a group is not closed')
    if (number === undefined)
      return { ...inner, source: kind === '>' ? atomic(inner.source) : `(?${kind}${inner.source})` }
    const label = forNames ? name : `g${number}`
    return {
      ...inner,
      source: `(${label ? `?<${label}>` : ''}${inner.source})`,
      groups: [number, ...inner.groups],
    }
  }

  function boundary(sign: string): string {
    const { flags: now } = reader
    const ends = now.includes('d') ? '\\n' : '\\n\\r\\x85\\u2028\\u2029'
    const whole = now.includes('d') ? '' : '(?!(?<=\\r)\\n)'
    const lines = now.includes('m')
    if (sign === '.') return now.includes('s') ? ANY : forNames ? '.' : `[^${ends}]`
    if (sign === '\\R') return '(?:\\r\\n|[\\n\\v\\f\\r\\x85\\u2028\\u2029])'
    if (sign === '\\b') return `(?:(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD}))`
    if (sign === '\\B') return `(?:(?<=${WORD})(?=${WORD})|(?<!${WORD})(?!${WORD}))`
    if (sign === '^' && lines) return `(?:(?<![^${ends}])${whole}(?!$))`
    if (sign === '^' || sign === '\\A') return '^'
    if (sign === '\\z' || forNames) return '$'
    return sign === '$' && lines
      ? `(?:(?![^${ends}])${whole})`
      : `(?:(?=(?:${whole && '\\r\\n|'}[${ends}])?$)${whole})`
  }

  function atom(): Piece {
    if (reader.take(/^\(/)) return group()
    const stray = reader.peek(/^[*+?{]/)
    if (stray) throw new PatternProblem(`its ${stray[0]} repeats nothing`)
    const sign = reader.take(/^(?:[$.^]|\\[AbBRzZ])/)
    if (sign) return plain(boundary(sign[0]))
    const [, digit, name] = reader.take(/^\\([1-9])|^\\k<(\w+)>/) ?? []
    if (digit ?? name) {
      let number = digit ? Number(digit) : names.get(name!)
      if (number === undefined) throw new PatternProblem(`no group is named ${name}`)
      while (digit && number * 10 + Number(reader.peek(/^\d/)?.[0]) <= groups)
        number = number * 10 + Number(reader.take(/^\d/)![0])
      if (reader.flags.includes('i') || number > groups)
        throw untranslatable('a back-reference that ignores case or looks ahead')
      referred.push(number)
      return plain(forNames ? `(?:\\${number})` : `\\k<g${number}>`)
    }
    const set = reader.set()
    if (set) return plain(set.source)
    const code = reader.character()
    const { members, source } = reader.single(code)
    return plain(code === 45 ? '-' : members === spell(code) ? members : source)
  }

  const whole = alternatives()
  if (!reader.peek(/^$/)) throw new PatternProblem('a bracket closes no group')
  for (const group of whole.optional) optional.add(group)
  // Java fails to match an unset group, where JavaScript matches nothing and goes on.
  if (referred.some((number) => optional.has(number)))
    throw untranslatable('a back-reference to a group that may be unset')
  return { source: whole.source, groups, unsteady, degree: whole.degree + 1 }
}
