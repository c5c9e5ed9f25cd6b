/** One piece of SQL text. For a `name` or a `string`, `text` has its quoting undone. */
export interface Token {
  /** A `word` is a keyword or a bare name, and a `name` stood in back-quotes, or in `U&"…"`. */
  readonly kind: 'word' | 'name' | 'string' | 'number' | 'symbol' | 'unclosed' | 'end'
  readonly text: string
  readonly start: number
  readonly end: number
}

const SPACE_OR_COMMENT = /[\s\ufeff]+|(?:--|\/\/)[^\r\n]*/y
const WORD = /[\p{L}_$][\p{L}\p{M}\p{N}_$]*/uy
const NUMBER = /(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?/iy
const SYMBOL = /<>|<=|>=|!=|\|\||=>|\.\.\.|"[^"\r\n]*"|[^]/uy
const PATTERNS = [
  ['word', WORD],
  ['number', NUMBER],
  ['symbol', SYMBOL],
] as const

/** Reads the token at or after `from`. It never fails: the parser judges what it finds. */
export function readToken(sql: string, from: number): Token {
  let start = from
  for (;;) {
    const blank = match(SPACE_OR_COMMENT, sql, start)
    if (blank !== undefined) start += blank.length
    else if (sql.startsWith('/*', start)) {
      const close = sql.indexOf('*/', start + 2)
      if (close < 0) return { kind: 'unclosed', text: '/*', start, end: sql.length }
      start = close + 2
    } else break
  }
  if (sql[start] === "'") return readQuoted(sql, start, 'string')
  if (sql[start] === '`') return readQuoted(sql, start, 'name')
  if (/^U&['"]$/i.test(sql.slice(start, start + 3))) {
    const escaped = readQuoted(sql, start + 2, sql[start + 2] === '"' ? 'name' : 'string')
    return { ...escaped, start, text: unescapeUnicode(escaped.text) }
  }
  for (const [kind, pattern] of PATTERNS) {
    const text = match(pattern, sql, start)
    if (text !== undefined) return { kind, text, start, end: start + text.length }
  }
  return { kind: 'end', text: '', start, end: start }
}

function match(pattern: RegExp, sql: string, at: number): string | undefined {
  pattern.lastIndex = at
  return pattern.exec(sql)?.[0]
}

function readQuoted(sql: string, start: number, kind: 'string' | 'name'): Token {
  const quote = sql[start]!
  let close = sql.indexOf(quote, start + 1)
  while (close >= 0 && sql[close + 1] === quote) close = sql.indexOf(quote, close + 2)
  if (close < 0) return { kind: 'unclosed', text: quote, start, end: sql.length }
  const text = sql.slice(start + 1, close).replaceAll(quote + quote, quote)
  return { kind, text, start, end: close + 1 }
}

function unescapeUnicode(text: string): string {
  // The Oceanus manual prints its one-character delimiters with the backslash doubled.
  const meant = /^\\\\[\da-f]{4}$/i.test(text) ? text.slice(1) : text
  return meant.replace(/\\(\\|[\da-f]{4}|\+(?:0[\da-f]|10)[\da-f]{4})/gi, (_, code: string) =>
    code === '\\' ? code : String.fromCodePoint(parseInt(code, 16)),
  )
}
