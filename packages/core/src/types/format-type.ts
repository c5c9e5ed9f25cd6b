import { RowtailError } from '../errors.js'
import { limits } from '../limits.js'
import { safeText } from '../safe-text.js'
import { type Column, MAX_LENGTH, type SqlType } from './sql-type.js'

/** The type as DDL text that both `parseType` and Flink read. */
export function formatType(type: SqlType): string {
  return type.nullable ? formatShape(type) : `${formatShape(type)} NOT NULL`
}

/** The columns as the list inside a `CREATE TABLE`. */
export function formatColumns(columns: readonly Column[]): string {
  let text = ''
  for (const { name, type } of columns) {
    text += `${text && ', '}${quoteName(name)} ${formatType(type)}`
    // A schema that uses each of its types twice in the next is small, and its text is not.
    if (text.length > limits.sqlBytes)
      throw new RowtailError('LIMIT_EXCEEDED', 'the text of a type is over the limit of 16 MiB')
  }
  return text
}

export function quoteName(name: string): string {
  return safeText(name) === name ? `\`${name.replaceAll('`', '``')}\`` : unicodeQuoted(name, '"')
}

/** A text as a SQL literal. */
export function quoteText(text: string): string {
  return safeText(text) === text ? `'${text.replaceAll("'", "''")}'` : unicodeQuoted(text, "'")
}

/** SQL's spelling for text with control characters, which a terminal would act on and an editor may change. */
function unicodeQuoted(text: string, quote: string): string {
  const characters = [...text].map((character) => {
    if (character === quote) return quote + quote
    if (character !== '\\' && safeText(character) === character) return character
    return `\\${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`
  })
  return `U&${quote}${characters.join('')}${quote}`
}

/** The type without its own `NOT NULL`. */
export function formatShape(type: SqlType): string {
  switch (type.kind) {
    case 'VARCHAR':
      return type.length === MAX_LENGTH ? 'STRING' : `VARCHAR(${type.length})`
    case 'VARBINARY':
      return type.length === MAX_LENGTH ? 'BYTES' : `VARBINARY(${type.length})`
    case 'CHAR':
    case 'BINARY':
      return `${type.kind}(${type.length})`
    case 'DECIMAL':
      return `DECIMAL(${type.precision}, ${type.scale})`
    case 'TIME':
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
      return `${type.kind}(${type.precision})`
    case 'TIMESTAMP_TZ':
      return `TIMESTAMP(${type.precision}) WITH TIME ZONE`
    case 'INTERVAL_YEAR_MONTH':
      return 'INTERVAL YEAR TO MONTH'
    case 'INTERVAL_DAY_TIME':
      return 'INTERVAL DAY TO SECOND(3)'
    case 'ARRAY':
    case 'MULTISET':
      return `${type.kind}<${formatType(type.element)}>`
    case 'MAP':
      return `MAP<${formatType(type.key)}, ${formatType(type.value)}>`
    case 'ROW':
      return `ROW<${formatColumns(type.fields)}>`
    default:
      return type.kind
  }
}
