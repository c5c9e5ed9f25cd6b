import { didYouMean } from '../suggest.js'
import { type Column, MAX_LENGTH, type SqlType } from './sql-type.js'
import { TokenStream } from './token-stream.js'

type ShapeReader = (tokens: TokenStream) => SqlType

const nullable = true

type NumberKind = 'TINYINT' | 'SMALLINT' | 'INT' | 'BIGINT' | 'FLOAT'

const plain =
  (kind: NumberKind | 'BOOLEAN' | 'DATE' | 'NULL' | 'VARIANT'): ShapeReader =>
  () => ({ kind, nullable })

const sized =
  (kind: 'CHAR' | 'VARCHAR' | 'BINARY' | 'VARBINARY', unsized: number): ShapeReader =>
  (tokens) => {
    const varying = !kind.startsWith('VAR') && tokens.accept('VARYING')
    if (varying) return SHAPES[`VAR${kind}`]!(tokens)
    const length = readSize(tokens, 'length', 1, MAX_LENGTH) ?? unsized
    // Tools built on Calcite print this. It says how Flink holds text in memory, and nothing about a message.
    if (kind.endsWith('CHAR') && tokens.accept('CHARACTER', 'SET')) tokens.name('a character set')
    return { kind, length, nullable }
  }

const collection =
  (kind: 'ARRAY' | 'MULTISET'): ShapeReader =>
  (tokens) => {
    tokens.expect('<')
    const element = readType(tokens)
    tokens.expect('>')
    return { kind, element, nullable }
  }

const SHAPES: Readonly<Record<string, ShapeReader>> = {
  STRING: () => ({ kind: 'VARCHAR', length: MAX_LENGTH, nullable }),
  BYTES: () => ({ kind: 'VARBINARY', length: MAX_LENGTH, nullable }),
  CHAR: sized('CHAR', 1),
  CHARACTER: sized('CHAR', 1),
  // Flink's DDL reads a bare VARCHAR as STRING, but a bare VARBINARY as VARBINARY(1).
  VARCHAR: sized('VARCHAR', MAX_LENGTH),
  BINARY: sized('BINARY', 1),
  VARBINARY: sized('VARBINARY', 1),
  BOOLEAN: plain('BOOLEAN'),
  TINYINT: plain('TINYINT'),
  SMALLINT: plain('SMALLINT'),
  INT: plain('INT'),
  INTEGER: plain('INT'),
  BIGINT: plain('BIGINT'),
  FLOAT: plain('FLOAT'),
  REAL: plain('FLOAT'),
  DOUBLE: (tokens) => (tokens.accept('PRECISION'), { kind: 'DOUBLE', nullable }),
  DECIMAL: readDecimal,
  DEC: readDecimal,
  NUMERIC: readDecimal,
  DATE: plain('DATE'),
  TIME: (tokens) => {
    const precision = readSize(tokens, 'precision', 0, 9) ?? 0
    tokens.accept('WITHOUT', 'TIME', 'ZONE')
    return { kind: 'TIME', precision, nullable }
  },
  TIMESTAMP: readTimestamp,
  TIMESTAMP_LTZ: (tokens) => {
    return { kind: 'TIMESTAMP_LTZ', precision: readSize(tokens, 'precision', 0, 9) ?? 6, nullable }
  },
  INTERVAL: readInterval,
  ARRAY: collection('ARRAY'),
  MULTISET: collection('MULTISET'),
  MAP: (tokens) => {
    tokens.expect('<')
    const key = readType(tokens)
    tokens.expect(',')
    const value = readType(tokens)
    tokens.expect('>')
    return { kind: 'MAP', key, value, nullable }
  },
  ROW: readRow,
  RAW: (tokens) => {
    tokens.expect('(')
    tokens.string('a class name')
    tokens.expect(',')
    tokens.string('a serializer snapshot')
    tokens.expect(')')
    return { kind: 'RAW', nullable }
  },
  NULL: plain('NULL'),
  VARIANT: plain('VARIANT'),
}

/** What other systems call Flink's types. */
const FOREIGN_NAMES: Readonly<Record<string, string>> = {
  TEXT: 'STRING',
  LONG: 'BIGINT',
  BOOL: 'BOOLEAN',
  DATETIME: 'TIMESTAMP',
  BLOB: 'BYTES',
  STRUCT: 'ROW',
  NUMBER: 'DECIMAL',
}

/** Parses a Flink SQL type such as `ARRAY<DECIMAL(10, 2)> NOT NULL`. */
export function parseType(text: string): SqlType {
  const tokens = new TokenStream(text)
  const type = readType(tokens)
  tokens.expectEnd()
  return type
}

export function readType(tokens: TokenStream): SqlType {
  return tokens.nested(() => {
    const { kind, text } = tokens.current
    if (kind !== 'word') throw tokens.unexpected('a type')
    const name = text.toUpperCase()
    const readShape = SHAPES[name]
    if (!readShape) {
      const hint = didYouMean(FOREIGN_NAMES[name] ?? name, Object.keys(SHAPES))
      throw tokens.error(`unknown type '${text}'`, hint)
    }
    tokens.next()
    return readSuffixes(tokens, readShape(tokens))
  })
}

/** Reads `name TYPE ['comment'], ...`. */
export function readFields(tokens: TokenStream): Column[] {
  const fields = new Map<string, Column>()
  do {
    const { start } = tokens.current
    const name = tokens.name('a column name')
    if (fields.has(name)) throw tokens.error(`'${name}' is declared twice`, undefined, start)
    const type = readType(tokens)
    const commented = tokens.accept('COMMENT') || tokens.current.kind === 'string'
    fields.set(name, { name, type, ...(commented && { comment: tokens.string('a comment') }) })
    if (tokens.atName()) throw tokens.unexpected("','", 'Did you mean to put a comma before it?')
  } while (tokens.accept(','))
  return [...fields.values()]
}

function readSuffixes(tokens: TokenStream, shape: SqlType): SqlType {
  const notNull = tokens.accept('NOT', 'NULL')
  if (!notNull) tokens.accept('NULL')
  const element = notNull ? { ...shape, nullable: false } : shape
  const kind = (['ARRAY', 'MULTISET'] as const).find((name) => tokens.accept(name))
  return kind ? tokens.nested(() => readSuffixes(tokens, { kind, element, nullable })) : element
}

function readNumber(tokens: TokenStream, what: string, least: number, most: number): number {
  const { kind, text } = tokens.current
  if (kind !== 'number' || !/^\d+$/.test(text)) throw tokens.unexpected(`a ${what}`)
  if (+text < least || +text > most) throw tokens.error(`the ${what} must be ${least} to ${most}`)
  return +tokens.next().text
}

function readSize(
  tokens: TokenStream,
  what: string,
  least: number,
  most: number,
): number | undefined {
  if (!tokens.accept('(')) return undefined
  const size = readNumber(tokens, what, least, most)
  tokens.expect(')')
  return size
}

function readDecimal(tokens: TokenStream): SqlType {
  if (!tokens.accept('(')) return { kind: 'DECIMAL', precision: 10, scale: 0, nullable }
  const precision = readNumber(tokens, 'precision', 1, 38)
  const scale = tokens.accept(',') ? readNumber(tokens, 'scale', 0, precision) : 0
  tokens.expect(')')
  return { kind: 'DECIMAL', precision, scale, nullable }
}

function readTimestamp(tokens: TokenStream): SqlType {
  const precision = readSize(tokens, 'precision', 0, 9) ?? 6
  if (tokens.accept('WITH', 'LOCAL', 'TIME', 'ZONE')) {
    return { kind: 'TIMESTAMP_LTZ', precision, nullable }
  }
  if (tokens.accept('WITH', 'TIME', 'ZONE')) return { kind: 'TIMESTAMP_TZ', precision, nullable }
  tokens.accept('WITHOUT', 'TIME', 'ZONE')
  return { kind: 'TIMESTAMP', precision, nullable }
}

function readInterval(tokens: TokenStream): SqlType {
  const readUnit = (units: string[]): string => {
    const unit = units.find((name) => tokens.accept(name))
    if (!unit) throw tokens.unexpected(units.join(', '))
    readSize(tokens, 'precision', 0, 9)
    return unit
  }
  const yearMonth = ['YEAR', 'MONTH']
  const dayTime = ['DAY', 'HOUR', 'MINUTE', 'SECOND']
  const first = readUnit([...yearMonth, ...dayTime])
  const family = yearMonth.includes(first) ? yearMonth : dayTime
  const smaller = family.slice(family.indexOf(first) + 1)
  if (smaller.length > 0 && tokens.accept('TO')) readUnit(smaller)
  return { kind: family === yearMonth ? 'INTERVAL_YEAR_MONTH' : 'INTERVAL_DAY_TIME', nullable }
}

function readRow(tokens: TokenStream): SqlType {
  if (tokens.accept('<>')) return { kind: 'ROW', fields: [], nullable }
  const [open, close] = tokens.at('(') ? ['(', ')'] : ['<', '>']
  tokens.expect(open)
  const fields = tokens.at(close) ? [] : readFields(tokens)
  tokens.expect(close)
  return { kind: 'ROW', fields, nullable }
}
