// Sets of characters, each as JavaScript source that matches one character under the `u` flag.

/** `members` can stand between brackets beside others. A set without them needs look-arounds. */
export interface CharacterSet {
  readonly members?: string
  readonly source: string
}

export const ANY = '[^]'

export const listed = (members: string): CharacterSet => ({ members, source: `[${members}]` })

export function complement({ members, source }: CharacterSet): CharacterSet {
  return { source: members === undefined ? `(?:(?!${source})${ANY})` : `[^${members}]` }
}

export function union(sets: readonly CharacterSet[]): CharacterSet {
  if (sets.length === 1) return sets[0]!
  if (sets.every(({ members }) => members !== undefined))
    return listed(sets.map(({ members }) => members).join(''))
  return { source: `(?:(?=${sets.map(({ source }) => source).join('|')})${ANY})` }
}

export function intersection(a: CharacterSet, b: CharacterSet): CharacterSet {
  return { source: `(?:(?=${a.source})${b.source})` }
}

export function spell(code: number): string {
  const character = String.fromCodePoint(code)
  if (/[\w ]/.test(character)) return character
  return /[$()*+./?[\\\]^{|}]/.test(character) ? `\\${character}` : `\\u{${code.toString(16)}}`
}

/** Java ignores the case of ASCII letters only, unless it is asked for more. */
export function range(
  first: number,
  last: number,
  folding: 'none' | 'ascii' | 'unicode',
): CharacterSet {
  let members = first === last ? spell(first) : `${spell(first)}-${spell(last)}`
  const most = { none: -1, ascii: 127, unicode: 0x1e943 }[folding]
  for (let code = first; code <= Math.min(last, most); code++) {
    const character = String.fromCodePoint(code)
    for (const other of [character.toLowerCase(), character.toUpperCase()]) {
      const own = other.codePointAt(0)!
      if (other.length === character.length && (own < first || own > last)) members += spell(own)
    }
  }
  return listed(members)
}

const SPACE = ' \\t\\n\\v\\f\\r'

/** By their letters after a backslash. The capital is the complement. */
export const SHORTHANDS: Readonly<Record<string, string>> = {
  d: '\\d',
  w: '\\w',
  s: SPACE,
  h: ' \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000',
  v: '\\n\\v\\f\\r\\x85\\u2028\\u2029',
}

// prettier-ignore
const NAMED = new Map(Object.entries({
  Lower: 'a-z', Upper: 'A-Z', ASCII: '\\x00-\\x7f', Alpha: 'a-zA-Z', Digit: '0-9', Alnum: 'a-zA-Z0-9',
  Punct: '!-\\/:-@\\[-`{-~', Graph: '!-~', Print: ' -~', Blank: ' \\t', Cntrl: '\\x00-\\x1f\\x7f',
  XDigit: '0-9a-fA-F', Space: SPACE, javaLowerCase: '\\p{Lowercase}', javaUpperCase: '\\p{Uppercase}',
  javaDigit: '\\p{Nd}', javaLetter: '\\p{L}', javaLetterOrDigit: '\\p{L}\\p{Nd}',
  IsAlphabetic: '\\p{Alphabetic}', IsLetter: '\\p{L}', IsDigit: '\\p{Nd}', IsPunctuation: '\\p{P}',
  IsLowercase: '\\p{Lowercase}', IsUppercase: '\\p{Uppercase}', IsIdeographic: '\\p{Ideographic}',
  IsWhite_Space: '\\p{White_Space}', IsWhiteSpace: '\\p{White_Space}', IsControl: '\\p{Cc}',
  InBasicLatin: '\\x00-\\x7f', InGreek: '\\u0370-\\u03ff', InCyrillic: '\\u0400-\\u04ff',
  InHiragana: '\\u3040-\\u309f', InKatakana: '\\u30a0-\\u30ff', InCJKUnifiedIdeographs: '\\u4e00-\\u9fff',
  InCJK_Unified_Ideographs: '\\u4e00-\\u9fff', InCombiningDiacriticalMarks: '\\u0300-\\u036f',
}))

/** What `\p{name}` stands for, if JavaScript can say it. */
export function property(name: string, ignoreCase: boolean): CharacterSet | undefined {
  const category = /^(?:Is|gc=|general_category=)?([CLMNPSZ][a-z]?)$/.exec(name)?.[1]
  const script = /^(?:Is|sc=|script=)(\w+)$/
    .exec(name)?.[1]
    ?.toLowerCase()
    .replace(/(?<=^|_)[a-z]/g, (letter) => letter.toUpperCase())
  const members = NAMED.get(name) ?? (category ? `\\p{${category}}` : script && `\\p{sc=${script}}`)
  if (!members) return undefined
  try {
    new RegExp(`[${members}]`, 'u')
  } catch {
    return undefined
  }
  if (ignoreCase && /^(?:Lower|Upper)$/.test(name)) return listed('a-zA-Z')
  return listed(
    ignoreCase
      ? members.replace(/\{L[ult]\}/, '{LC}').replace(/\{(?:Low|Upp)ercase\}/, '{Cased}')
      : members,
  )
}
