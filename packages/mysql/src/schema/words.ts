import { RowtailError } from '@rowtail/core'
import type { TableName } from './table.js'

/** A `word` is bare, a `name` was quoted, and a `group` is all that stood in one pair of brackets. */
export interface Word {
  readonly kind: 'word' | 'name' | 'string' | 'symbol' | 'group'
  readonly text: string
  readonly inner?: Word[]
}

/** The parts of `sql_mode` that change what a statement means. */
export interface SqlMode {
  readonly realAsFloat?: boolean
  readonly ansiQuotes?: boolean
  readonly noBackslashEscapes?: boolean
}

// The server has run what stands in a versioned comment, or it would have logged a plain one.
const PIECE =
  /\s+|(?:#|--(?=\s|$))[^\n]*|\/\*M?!\d*|\/\*[^]*?\*\/|\*\/|([\w$\u0080-\uffff]+)|([^])/y
const ESCAPES: Readonly<Record<string, string>> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
}

function readQuoted(sql: string, from: number, quote: string, escapes: boolean): [string, number] {
  let [text, at] = ['', from]
  for (; at < sql.length; at++) {
    const character = sql[at]!
    if (character === quote && sql[++at] !== quote) break
    text += escapes && character === '\\' ? (ESCAPES[sql[++at]!] ?? sql[at]) : character
  }
  return [text, at]
}

export function splitWords(sql: string, mode: SqlMode): Word[] {
  const open: Word[][] = [[]]
  for (let at = 0; at < sql.length;) {
    PIECE.lastIndex = at
    const [whole, word, symbol] = PIECE.exec(sql)!
    const into = open.at(-1)!
    at += whole.length
    if (word) into.push({ kind: 'word', text: word })
    else if (symbol === '(') {
      open.push([])
      into.push({ kind: 'group', text: '(', inner: open.at(-1)! })
    } else if (symbol === ')' && open.length > 1) open.pop()
    else if (symbol && '\'"`'.includes(symbol)) {
      const isName = symbol === '`' || (symbol === '"' && mode.ansiQuotes)
      const [text, end] = readQuoted(sql, at, symbol, !isName && !mode.noBackslashEscapes)
      into.push({ kind: isName ? 'name' : 'string', text })
      at = end
    } else if (symbol) into.push({ kind: 'symbol', text: symbol })
  }
  return open[0]!
}

/** A cursor over the words of one statement or clause. Keywords are given in capitals. */
export class Words {
  readonly all: readonly Word[]
  private next = 0

  constructor(all: readonly Word[]) {
    this.all = all
  }

  get current(): Word | undefined {
    return this.all[this.next]
  }

  take(): Word | undefined {
    return this.all[this.next++]
  }

  at(...texts: string[]): boolean {
    return texts.every((text, index) => {
      const word = this.all[this.next + index]
      return (word?.kind === 'word' || word?.kind === 'symbol') && word.text.toUpperCase() === text
    })
  }

  accept(...texts: string[]): boolean {
    return this.at(...texts) && (this.next += texts.length) > 0
  }

  /** Takes the first of these phrases that comes next. */
  oneOf(...phrases: string[]): string | undefined {
    return phrases.find((phrase) => this.accept(...phrase.split(' ')))
  }

  /** Moves past the next of these phrases, or to the end. */
  skipPast(...phrases: string[]): string | undefined {
    for (; this.current; this.next++) {
      const found = this.oneOf(...phrases)
      if (found) return found
    }
    return undefined
  }

  name(): string {
    const word = this.take()
    if (word && word.kind !== 'group' && word.kind !== 'symbol') return word.text
    throw new RowtailError('INVALID_SCHEMA', `expected a name, found '${word?.text ?? ''}'`)
  }

  tableName(database: string): TableName {
    const first = this.name()
    return this.accept('.') ? [first, this.name()] : [database, first]
  }

  /** The clauses in the brackets that come next, if any do. */
  group(): Words[] | undefined {
    return this.current?.inner && new Words(this.take()!.inner!).clauses()
  }

  /** The rest, cut at its commas. */
  clauses(): Words[] {
    const parts: Word[][] = [[]]
    while (this.current)
      if (this.accept(',')) parts.push([])
      else parts.at(-1)!.push(this.take()!)
    return parts.filter(({ length }) => length > 0).map((part) => new Words(part))
  }
}
