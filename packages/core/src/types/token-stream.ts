import { RowtailError } from '../errors.js'
import { limits, tooDeep } from '../limits.js'
import { didYouMean } from '../suggest.js'
import { mayBeSecret, sqlError } from './sql-error.js'
import { readToken, type Token } from './tokenize.js'

/** A cursor over SQL text for recursive-descent parsers. Keywords are given in upper case. */
export class TokenStream {
  readonly sql: string
  current: Token
  /** Where the last consumed token ended. */
  consumedTo = 0
  /** The words that were taken as names, and had no back-quotes. */
  readonly bareNames: Token[] = []
  /** What was accepted, though Flink would not accept it. */
  readonly refusals: { readonly at: number; readonly reason: string; readonly fix: string }[] = []
  private depth = 0

  constructor(sql: string) {
    if (sql.length > limits.sqlBytes) {
      throw new RowtailError('LIMIT_EXCEEDED', 'the SQL text is over the limit of 16 MiB')
    }
    this.sql = sql
    this.current = readToken(sql, 0)
  }

  next(): Token {
    const token = this.current
    if (token.kind === 'unclosed') throw this.error(`this ${token.text} is never closed`)
    this.consumedTo = token.end
    this.current = readToken(this.sql, token.end)
    return token
  }

  peek(): Token {
    return readToken(this.sql, this.current.end)
  }

  /** Whether the next tokens are these keywords or symbols. */
  at(...texts: string[]): boolean {
    let token = this.current
    return texts.every((text, index) => {
      if (index > 0) token = readToken(this.sql, token.end)
      return (token.kind === 'word' || token.kind === 'symbol') && token.text.toUpperCase() === text
    })
  }

  /** Consumes the keywords or symbols if they all come next. */
  accept(...texts: string[]): boolean {
    if (!this.at(...texts)) return false
    texts.forEach(() => this.next())
    return true
  }

  expect(...texts: string[]): void {
    for (const text of texts) {
      if (this.accept(text)) continue
      const typo = this.current.kind === 'word' && text.length > 1
      throw this.unexpected(`'${text}'`, typo ? didYouMean(this.current.text, [text]) : undefined)
    }
  }

  expectEnd(hint?: string): void {
    if (this.current.kind !== 'end') throw this.unexpected('the end', hint)
  }

  atName(): boolean {
    return this.current.kind === 'word' || this.current.kind === 'name'
  }

  name(what: string): string {
    if (this.current.kind === 'word') this.bareNames.push(this.current)
    if (this.atName()) return this.next().text
    throw this.unexpected(what)
  }

  string(what: string): string {
    if (this.current.kind === 'string') return this.next().text
    throw this.unexpected(what)
  }

  /** Runs a parser one level further in, within the nesting limit. */
  nested<T>(parse: () => T): T {
    if (++this.depth > limits.nesting) throw tooDeep(this.current.start)
    try {
      return parse()
    } finally {
      this.depth--
    }
  }

  error(reason: string, hint?: string, at: number = this.current.start): RowtailError {
    // No token holds a whole `${name}`, so the error falls on one of its first two.
    const from = [at + 1, at, at - 1].find((place) => this.sql[place] === '$') ?? at
    const blank = /^\$\{[^{}\n]{0,100}\}/.exec(this.sql.slice(from, from + 104))?.[0]
    if (blank && !mayBeSecret(this.sql, from + 2))
      return sqlError(
        this.sql,
        from,
        `${blank} is not filled in`,
        'Put its value there, as your platform would.',
      )
    return sqlError(this.sql, at, reason, hint)
  }

  unexpected(expected: string, hint?: string): RowtailError {
    const { kind, text } = this.current
    if (kind === 'unclosed') return this.error(`this ${text} is never closed`)
    // A string may hold a password, so it is never repeated.
    const doubleQuoted = kind === 'symbol' && text.startsWith('"')
    let found = `'${text}'`
    if (kind === 'end') found = 'the end'
    else if (kind === 'string' || doubleQuoted) found = 'quoted text'
    else if (kind !== 'symbol' && mayBeSecret(this.sql, this.current.start)) found = 'a word'
    return this.error(`expected ${expected}, found ${found}`, symbolHint(this.current) ?? hint)
  }
}

function symbolHint({ kind, text }: Token): string | undefined {
  if (kind !== 'symbol') return undefined
  if (text === '...') return "'...' is a placeholder: put your own text there, or remove it."
  if (text === '\\') return 'A backslash here is probably left over from Markdown: remove it.'
  if (text.startsWith('"')) return "Flink SQL writes text as 'text' and names as `name`."
  const plain = /[‘’“”]/.test(text) ? "'" : text.normalize('NFKC')
  return plain === text ? undefined : `Did you mean the ASCII character ${plain} ?`
}
