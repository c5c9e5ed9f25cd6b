import {
  type Column,
  invalidValue,
  type Row,
  RowtailError,
  type SqlType,
  type Value,
} from '@rowtail/core'
import {
  compileRowBuilder,
  fieldPath,
  inside,
  isBinary,
  isParseError,
  isText,
  javaTrim,
  noteSkippedValue,
  type NoticeQueue,
  showText,
  textToValue,
  within,
} from '@rowtail/core/internal'
import type { CsvSettings } from './options.js'
import { type Line, malformed } from './split-line.js'

type FieldDecoder = (text: string) => Value

/** Turns the fields of a line into a row. */
export type LineDecoder = (line: Pick<Line, 'fields'> & Partial<Line>) => Row

/** Without columns, the fields are text, and are called `f0`, `f1`, ... as in Flink's unnamed rows. */
export function compileLineDecoder(
  columns: readonly Column[] | undefined,
  settings: CsvSettings,
  notices: NoticeQueue | undefined,
): LineDecoder {
  if (!columns) {
    return ({ fields, undecodable }) => {
      for (const error of undecodable?.values() ?? []) throw error
      const named = fields.map((text, i) => [`f${i}`, isNullText(text, settings) ? null : text])
      return Object.fromEntries(named) as Row
    }
  }
  const build = compileRowBuilder(columns.map(({ name }) => name))
  const decoders = columns.map(({ name, type }) => fieldDecoder(type, name, settings, notices))
  return ({ fields, starts, undecodable }) => {
    checkCount(fields, starts, columns, settings, notices)
    return build(
      columns.map(({ name }, index) => {
        const badText = undecodable?.get(index)
        if (badText && settings.ignoreParseErrors)
          return noteSkippedValue(notices?.about(name), badText)
        if (badText) throw within(badText, name)
        try {
          return index < fields.length ? decoders[index]!(fields[index]!) : null
        } catch (error) {
          throw within(
            error instanceof RowtailError ? error.with({ position: starts?.[index] }) : error,
            name,
          )
        }
      }),
    )
  }
}

function checkCount(
  fields: readonly string[],
  starts: readonly number[] | undefined,
  columns: readonly Column[],
  settings: CsvSettings,
  notices: NoticeQueue | undefined,
): void {
  const extra = fields.length - columns.length
  if (extra === 0 || (extra > 0 && settings.ignoreTrailingUnmappable)) return
  if (extra === 1 && settings.allowTrailingComma && javaTrim(fields.at(-1)!) === '') return
  const other = [...',;\t|'].find((mark) => fields[0]!.split(mark).length === columns.length)
  const error = malformed(
    `expected ${columns.length} ${columns.length === 1 ? 'field' : 'fields'}, found ${fields.length}`,
    starts?.[Math.min(columns.length, fields.length - 1)],
    other && fields.length === 1 ? `Set 'csv.field-delimiter' to ${showText(other)}.` : undefined,
  ).with({ expected: `${columns.length} fields`, found: `${fields.length} fields` })
  if (extra > 0 || !settings.ignoreParseErrors || settings.failOnMissingColumns) throw error
  noteSkippedValue(notices?.about(columns[fields.length]!.name), error)
}

function isNullText(text: string, { nullLiteral, emptyStringAsNull }: CsvSettings): boolean {
  return text === nullLiteral || (text === '' && emptyStringAsNull === true)
}

function fieldDecoder(
  type: SqlType,
  path: string,
  settings: CsvSettings,
  notices: NoticeQueue | undefined,
): FieldDecoder {
  const notify = notices?.about(path)
  const split = (text: string): string[] => text.split(settings.arrayElementDelimiter)
  let decode: FieldDecoder
  if (type.kind === 'ARRAY') {
    const decodeElement = fieldDecoder(type.element, `${path}[]`, settings, notices)
    decode = (text) =>
      javaTrim(text) === ''
        ? []
        : split(text).map((part, key) => inside({ key }, decodeElement, part))
  } else if (type.kind === 'ROW') {
    const { fields } = type
    const build = compileRowBuilder(fields.map(({ name }) => name))
    const decoders = fields.map((f) =>
      fieldDecoder(f.type, fieldPath(path, f.name), settings, notices),
    )
    decode = (text) => {
      if (javaTrim(text) === '') return null
      const parts = split(text)
      if (parts.length !== fields.length) {
        const error = invalidValue(type, showText(text), `which has ${parts.length} fields`)
        if (!settings.ignoreParseErrors) throw error
        noteSkippedValue(notify, error)
      }
      return build(
        parts.slice(0, fields.length).map((part, i) => inside(fields[i]!.name, decoders[i]!, part)),
      )
    }
  } else {
    const mayBeEmpty = isText(type) || isBinary(type)
    const flink = type.kind === 'BOOLEAN' ? 'reads it as false' : 'fails on it'
    decode = (text) => {
      if (text !== '' || mayBeEmpty) return textToValue(text, type, 'CSV', notify)
      notify?.(
        'EMPTY_AS_NULL',
        'an empty field was read as NULL',
        `${flink} unless 'csv.null-literal' is ''`,
      )
      return null
    }
  }
  const composite = type.kind === 'ARRAY' || type.kind === 'ROW'
  return (text) => {
    if (isNullText(text, settings) && !(composite && text === '')) {
      if (composite)
        notify?.('EMPTY_AS_NULL', 'the null literal was read as NULL', 'takes it for an element')
      return null
    }
    try {
      return decode(text)
    } catch (error) {
      if (settings.ignoreParseErrors && isParseError(error)) return noteSkippedValue(notify, error)
      throw error
    }
  }
}
