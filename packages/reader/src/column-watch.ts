import type { Notice, Row } from '@rowtail/core'
import { envelopeFormat, isConnectWrapper } from '@rowtail/json/internal'
import type { DecodedRecord, Table } from '@rowtail/table'

/** How many records without a fault are enough to stop looking at rows that are not all NULL. */
const LOOKS = 20

/** Notices when a table's columns or format miss what its messages hold, which reads as NULL with no error. */
export class ColumnWatch {
  private readonly names: readonly string[] | undefined
  private readonly format: string
  private looks = 0
  private done = false

  constructor({ schema, keyFields, format }: Table) {
    this.format = format
    this.names = schema?.columns.flatMap(({ kind, name }) =>
      kind === 'physical' && !keyFields.includes(name) ? name : [],
    )
  }

  /** Gives its notice once. */
  notice({ record, changes }: DecodedRecord, twin: Table | undefined): Notice | undefined {
    const row = changes[0]?.row
    if (this.done || !row) return undefined
    const { names } = this
    if (this.looks++ >= LOOKS && !names?.every((name) => row[name] === null)) return undefined
    if (record.value === null) return undefined
    const plain = names ? twin?.inspect(record).changes[0]?.row : row
    const notice = plain && this.compare(plain)
    this.done = notice !== undefined || (!twin && this.looks >= LOOKS)
    return notice
  }

  private compare(plain: Row): Notice | undefined {
    const { names, format } = this
    const wrapper = format === 'json' && isConnectWrapper(plain) && 'connect-json'
    const better = format === 'json' && (envelopeFormat(plain) ?? wrapper)
    if (!names) {
      const message = `the message has a schema and a payload, which the format ${better || ''} would take apart`
      return wrapper ? { code: 'SCHEMA_WRAPPER', message } : undefined
    }
    const fields = Object.keys(plain)
    const absent = names.filter((name) => !fields.includes(name))
    const loose = (name: string): string => name.toLowerCase().replaceAll('_', '')
    const column = absent.find((name) =>
      fields.some((field) => !names.includes(field) && loose(field) === loose(name)),
    )
    const meant =
      column &&
      `Did you mean '${fields.find((field) => loose(field) === loose(column))}'? Names match in letter case too.`
    if (absent.length < names.length || absent.length === 0 || fields.length === 0)
      return column
        ? {
            code: 'NO_COLUMN',
            column,
            message: `the message has no such field, so it is NULL. ${meant}`,
          }
        : undefined
    const hint = better
      ? `It looks like ${better}.`
      : (meant ?? `It has: ${fields.slice(0, 10).join(', ')}.`)
    return {
      code: 'NO_COLUMN',
      message: `no declared column is in the message, so its row is all NULL. ${hint}`,
    }
  }
}
