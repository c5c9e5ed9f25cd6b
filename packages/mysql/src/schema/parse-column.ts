import type { MysqlColumn } from './table.js'
import type { SqlMode, Words } from './words.js'

/** A column's definition. A text column with no character set is to take its table's. */
export interface ColumnClause {
  readonly column: MysqlColumn
  readonly isKey: boolean
  /** The column that it is to follow, or `null` to come first. */
  readonly after: string | null | undefined
  readonly isUnique: boolean
}

/** Longer spellings come before those that they start with. */
// prettier-ignore
const SYNONYMS = Object.entries({
  varchar: 'NATIONAL CHARACTER VARYING,NATIONAL CHAR VARYING,NATIONAL VARCHAR,NCHAR VARCHAR,NCHAR VARYING,NVARCHAR,CHARACTER VARYING,CHAR VARYING,VARCHARACTER',
  char: 'NATIONAL CHARACTER,NATIONAL CHAR,NCHAR,CHARACTER',
  blob: 'LONG VARBINARY,TINYBLOB,MEDIUMBLOB,LONGBLOB',
  text: 'LONG CHAR VARYING,LONG VARCHAR,LONG,TINYTEXT,MEDIUMTEXT,LONGTEXT',
  tinyint: 'BOOL,BOOLEAN,INT1', smallint: 'INT2', mediumint: 'INT3,MIDDLEINT', int: 'INTEGER,INT4', bigint: 'INT8,SERIAL',
  decimal: 'DEC,NUMERIC,FIXED', float: 'FLOAT4', double: 'DOUBLE PRECISION,FLOAT8,REAL',
  geometry: 'POINT,LINESTRING,POLYGON,MULTIPOINT,MULTILINESTRING,MULTIPOLYGON,GEOMETRYCOLLECTION,GEOMCOLLECTION',
}).flatMap(([type, spellings]) => spellings.split(',').map((spelling) => [spelling, type] as const))

const AS_BYTES: Readonly<Record<string, string>> = {
  char: 'binary',
  varchar: 'varbinary',
  text: 'blob',
}
const USUAL_LENGTH: Readonly<Record<string, number>> = { char: 1, binary: 1, bit: 1, decimal: 10 }

const hasCharset = ({ type }: MysqlColumn): boolean => /^(?:char|varchar|text|enum|set)$/.test(type)

/** The character set that a name of one, or of a collation, starts with. */
export function charsetNamed(name: string): string | undefined {
  const charset = name.toLowerCase().split('_')[0]!
  return charset === 'utf8mb3' ? 'utf8' : /^(?:default|uca\d+)$/.test(charset) ? undefined : charset
}

/** Reads `CHARACTER SET x` or `COLLATE x`. `DEFAULT` for a character set gives `fallback`. */
export function readCharset(words: Words, fallback?: string): string | undefined {
  const word = words.oneOf('CHARACTER SET', 'CHAR SET', 'CHARSET', 'COLLATE')
  if (!word) return undefined
  words.accept('=')
  return charsetNamed(words.name()) ?? (word === 'COLLATE' ? undefined : fallback)
}

/** Text in the character set `binary` is bytes. */
export function withCharset(column: MysqlColumn, charset: string): MysqlColumn {
  if (!hasCharset(column)) return column
  const type = charset === 'binary' ? AS_BYTES[column.type] : undefined
  return type ? { ...column, type, charset: undefined } : { ...column, charset }
}

/** Strings side by side are one, and hexadecimal digits may spell one. */
function readText(words: Words): string {
  let text = ''
  for (
    let hex = false, word;
    (word = words.take());
    hex = /^x$/i.test(word.text) && word.kind === 'word'
  ) {
    const digits = word.kind === 'string' ? hex && word.text : /^0x(\w+)$/.exec(word.text)?.[1]
    if (digits) text += Buffer.from(digits, 'hex').toString()
    else if (word.kind === 'string') text += word.text
  }
  return text
}

function readType(words: Words, mode: SqlMode, mariadb: boolean): Omit<MysqlColumn, 'name'> {
  const [spelling, known] = SYNONYMS.find(([own]) => words.oneOf(own)) ?? [
    '',
    words.name().toLowerCase(),
  ]
  const args = words.group() ?? []
  const [length, scale] = args.map((arg) => Number(arg.current?.text))
  const base = { type: known, nullable: spelling !== 'SERIAL' }
  if (known === 'enum' || known === 'set')
    return { ...base, labels: args.map((arg) => readText(arg).replace(/ +$/, '')) }
  if (known === 'json' && mariadb) return { ...base, type: 'text', charset: 'utf8mb4' }
  if (known === 'float' && scale === undefined)
    return { ...base, type: length! > 24 ? 'double' : known }
  if (known === 'float' || (spelling === 'REAL' && mode.realAsFloat))
    return { ...base, type: 'float', length }
  const counts = /char|binary|bit|decimal|time/.test(known) || (known === 'tinyint' && length === 1)
  return {
    ...base,
    length: spelling.startsWith('BOOL')
      ? 1
      : ((counts && (length || known !== 'decimal') ? length : undefined) ??
        USUAL_LENGTH[known] ??
        (known.includes('time') ? 0 : undefined)),
    scale: known === 'decimal' ? (scale ?? 0) : undefined,
    unsigned: spelling === 'SERIAL' || undefined,
    charset: /^N(?:ATIONAL|CHAR|VARCHAR)/.test(spelling) ? 'utf8' : undefined,
  }
}

export function readColumn(words: Words, mode: SqlMode, mariadb: boolean): ColumnClause {
  const name = words.name()
  const column = { name, ...readType(words, mode, mariadb) }
  let [isKey, isUnique] = [false, false]
  let after: ColumnClause['after']
  while (words.current) {
    const before = words.current
    const charset =
      readCharset(words) ??
      { ASCII: 'latin1', UNICODE: 'ucs2', BYTE: 'binary' }[
        words.oneOf('ASCII', 'UNICODE', 'BYTE') ?? ''
      ]
    if (words.current !== before)
      column.charset = hasCharset(column) ? (charset ?? column.charset) : undefined
    else if (words.oneOf('NOT NULL', 'AUTO_INCREMENT', 'SERIAL DEFAULT VALUE'))
      column.nullable = false
    else if (words.oneOf('UNSIGNED', 'ZEROFILL'))
      column.unsigned = column.type.endsWith('int') || undefined
    else if (words.oneOf('UNIQUE KEY', 'UNIQUE')) isUnique = true
    else if (words.oneOf('PRIMARY KEY', 'KEY')) isKey = true
    else if (words.accept('COMMENT')) column.comment = words.name() || undefined
    else if (words.accept('FIRST')) after = null
    else if (words.accept('AFTER')) after = words.name()
    else if (words.accept('REFERENCES')) words.tableName('')
    else if (words.accept('COMPRESSED')) column.type = `compressed ${column.type}`
    else words.take()
  }
  return { column, isKey, isUnique, after }
}
