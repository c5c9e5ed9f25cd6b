import { type Column, encodeUtf8, invalidValue, type Row } from '@rowtail/core'
import { getField, isBinary, isText, type Notify, showText } from '@rowtail/core/internal'
import {
  arrayReader,
  compileReader,
  declaredImages,
  describedImages,
  describedReader,
  type FieldOverride,
  type ImageReader,
  orElse,
  type Place,
  QUOTE,
  type Reader,
  type ReadSettings,
  readWord,
  strictly,
} from '@rowtail/json/internal'
import { fromMysqlType, labeller } from './mysql-type.js'

/** Readers for `data` and `old`, which are lists of row images. */
export interface ListReaders {
  readonly columns: ImageReader['columns']
  readonly data: ReturnType<typeof arrayReader<Row | null>>
  readonly old: ReturnType<typeof arrayReader<Row | null>>
}

/** The readers for a table with this `mysqlType`. Messages that Flink wrote have none. */
export function listReaders(
  declared: readonly Column[] | undefined,
  mysqlTypes: Row | undefined,
  settings: ReadSettings,
): ListReaders {
  const override = mysqlTypes && canalSpelling(mysqlTypes, settings, declared !== undefined)
  const described = Object.entries(mysqlTypes ?? {}).map(([name, text]) => ({
    name,
    type: fromMysqlType(typeof text === 'string' ? text : ''),
  }))
  const images =
    declared || !mysqlTypes
      ? declaredImages(declared, settings, override)
      : describedImages(described, settings, override)
  return {
    columns: images.columns,
    data: arrayReader('a list of rows', images.row, false),
    old: arrayReader('a list of rows', images.partial, false),
  }
}

function canalSpelling(mysqlTypes: Row, settings: ReadSettings, declared: boolean): FieldOverride {
  return ({ name, type }, place) => {
    const mysqlType = getField(mysqlTypes, name)
    if (typeof mysqlType !== 'string') return undefined
    if (type.kind === 'VARIANT')
      return describedReader(
        { name, type: fromMysqlType(mysqlType) },
        place,
        settings,
        canalSpelling(mysqlTypes, settings, false),
      )
    const notify = declared ? settings.notices?.about(name) : undefined
    if (isText(type)) return labelReader(mysqlType, compileReader(type, place, settings), notify)
    if (declared && !isBinary(type)) return undefined
    if (type.kind === 'BOOLEAN') return smallNumberReader(place, settings)
    if (type.kind === 'TIME') return spanReader(compileReader(type, place, strictly(settings)))
    if (!isBinary(type)) return undefined
    const holdsBytes = isBinary(fromMysqlType(mysqlType))
    return (scanner) => {
      const { position } = scanner
      const text = readWord(scanner)
      if (text === null) return null
      if (text !== '')
        notify?.('LOGICAL_TYPE', "the text was read as Canal's bytes", 'takes it for base64')
      if (!holdsBytes) return new Uint8Array(encodeUtf8(text))
      // Canal writes each byte as the ISO-8859-1 character with that code.
      if (/[\u0100-\uffff]/.test(text))
        throw invalidValue(type, showText(text), 'which is not ISO-8859-1', { position })
      return Uint8Array.from(text, (character) => character.charCodeAt(0))
    }
  }
}

function labelReader(
  mysqlType: string,
  readText: Reader,
  notify: Notify | undefined,
): Reader | undefined {
  const labelOf = labeller(mysqlType)
  return (
    labelOf &&
    ((scanner) => {
      const text = readText(scanner) as string | null
      const label = text && labelOf(text)
      if (label !== text)
        notify?.(
          'LOGICAL_TYPE',
          "an ENUM's index or a SET's mask was read as its labels",
          'shows the number',
        )
      return label
    })
  )
}

/** A `tinyint(1)` is a boolean by custom only, so any other value stays the number that it is. */
function smallNumberReader(place: Place, settings: ReadSettings): Reader {
  const asBoolean = compileReader({ kind: 'BOOLEAN', nullable: true }, place, strictly(settings))
  return orElse(
    asBoolean,
    compileReader({ kind: 'INT', nullable: true }, place, strictly(settings)),
  )
}

/** MySQL's TIME is a span, and a span of 24 hours is not midnight. */
function spanReader(readTime: Reader): Reader {
  return (scanner) => {
    const { position } = scanner
    const text = scanner.peek() === QUOTE ? scanner.readString() : ''
    if (/^(?:-|2[4-9]|[3-9]\d|\d{3})\d*:\d\d:/.test(text)) return text
    scanner.position = position
    return readTime(scanner)
  }
}
