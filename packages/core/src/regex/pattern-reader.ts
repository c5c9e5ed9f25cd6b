import {
  type CharacterSet,
  complement,
  intersection,
  listed,
  property,
  range,
  SHORTHANDS,
  union,
} from './character-sets.js'

/** Java refuses the pattern, or with `feature`, JavaScript cannot say it. */
export class PatternProblem extends Error {
  readonly feature: string | undefined

  constructor(message: string, feature?: string) {
    super(message)
    this.feature = feature
  }
}

export const untranslatable = (feature: string): PatternProblem =>
  new PatternProblem(`it uses ${feature}`, feature)

const CONTROLS: Readonly<Record<string, number>> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 }

/** A cursor in a Java regular expression, which reads its characters and classes. */
export class PatternReader {
  /** The inline flags in force, such as `is`. */
  flags = ''
  private rest: string

  constructor(source: string) {
    const quoted = (text: string): string =>
      text.replace(/[^a-zA-Z]/gu, (character) => `\\x{${character.codePointAt(0)!.toString(16)}}`)
    this.rest = source.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (escape, text?: string) =>
      text === undefined ? escape : quoted(text),
    )
  }

  /** `pattern` starts with `^`. */
  peek(pattern: RegExp): RegExpExecArray | null {
    if (this.flags.includes('x')) this.rest = this.rest.replace(/^(?:[ \t-\r]|#.*)+/, '')
    return pattern.exec(this.rest)
  }

  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern)
    if (match) this.rest = this.rest.slice(match[0].length)
    return match
  }

  single(first: number, last: number = first): CharacterSet {
    const { flags } = this
    return range(
      first,
      last,
      !flags.includes('i') ? 'none' : flags.includes('u') ? 'unicode' : 'ascii',
    )
  }

  /** A class in brackets, a shorthand such as `\d` or a property, if one comes next. */
  set(): CharacterSet | undefined {
    if (this.take(/^\[/)) return this.bracketed()
    const [, shorthand, sign, name, letter = name] =
      this.take(/^\\(?:([dwshv])|(p)(?:\{([^}]*)\}|(\w)))/i) ?? []
    const kind = shorthand ?? sign
    if (kind === undefined) return undefined
    const set = shorthand
      ? listed(SHORTHANDS[shorthand.toLowerCase()]!)
      : property(letter!, this.flags.includes('i'))
    if (!set) throw untranslatable(`\\p{${letter}}`)
    return kind === kind.toLowerCase() ? set : complement(set)
  }

  character(): number {
    const [, hex = '', braced = '', unit = '', low] =
      this.take(
        /^\\(?:x([\da-fA-F]{2})|x\{([\da-fA-F]{1,6})\}|u([\da-fA-F]{4})(?:(?<=[dD][89abAB]..)\\u([dD][c-fC-F][\da-fA-F]{2}))?)/,
      ) ?? []
    if (low) return String.fromCharCode(parseInt(unit, 16), parseInt(low, 16)).codePointAt(0)!
    const code = parseInt(hex + braced + unit, 16)
    if (code <= 0x10ffff) return code
    const [, octal, control, escaped, plain] =
      this.take(/^\\0([0-3][0-7]{2}|[0-7]{1,2})|^\\c(.)|^\\(.)|^([^\\])/su) ?? []
    if (octal) return parseInt(octal, 8)
    if (control) return control.charCodeAt(0) ^ 64
    if (escaped && /[GNX]/.test(escaped)) throw untranslatable(`\\${escaped}`)
    const known =
      escaped && /[a-zA-Z\d]/.test(escaped) ? CONTROLS[escaped] : (escaped ?? plain)?.codePointAt(0)
    if (known === undefined || code > 0)
      throw new PatternProblem(escaped ? `\\${escaped} means nothing` : 'it ends too soon')
    return known
  }

  private bracketed(): CharacterSet {
    const negated = this.take(/^\^/)
    const sides: CharacterSet[][] = [[]]
    for (let first = true; first || !this.take(/^\]/); first = false) {
      if (this.take(/^&&/)) sides.push([])
      else sides.at(-1)!.push(this.set() ?? this.span())
    }
    const [whole = listed(''), ...others] = sides.filter((side) => side.length > 0).map(union)
    const result = others.reduce(intersection, whole)
    return negated ? complement(result) : result
  }

  private span(): CharacterSet {
    const first = this.character()
    const last = this.take(/^-(?![[\]])/) ? this.character() : first
    if (last < first) throw new PatternProblem('a range runs backward')
    return this.single(first, last)
  }
}
