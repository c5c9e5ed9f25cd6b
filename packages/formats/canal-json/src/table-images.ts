import { type Column, encodeUtf8, invalidValue, type Row } from '@rowtail/core'
import { getField, isBinary, showText } from '@rowtail/core/internal'
import {
  arrayReader,
  declaredImages,
  describedImages,
  type FieldOverride,
  type ImageReader,
  type ReadSettings,
  readWord,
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

function canalSpelling(
  mysqlTypes: Row,
  { notices }: ReadSettings,
  declared: boolean,
): FieldOverride {
  return ({ name, type }) => {
    const mysqlType = getField(mysqlTypes, name)
    if (typeof mysqlType !== 'string') return undefined
    if (!isBinary(type)) {
      const label = declared ? undefined : labeller(mysqlType)
      return label && ((scanner) => (scanner.acceptNull() ? null : label(readWord(scanner)!)))
    }
    const notify = declared ? notices?.about(name) : undefined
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
