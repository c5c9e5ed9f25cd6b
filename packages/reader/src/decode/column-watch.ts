import { isConnectWrapper } from '@rowtail/connect-json/internal'
import type { Format, KafkaRecord, Notice, Row } from '@rowtail/core'
import { looseName } from '@rowtail/core/internal'
import type { DecodedRecord, Table } from '@rowtail/table'
import { betterFormat } from '../detect/detect-format.js'

/** How many records without a fault are enough to stop looking at rows that are not all NULL. */
const LOOKS = 20

/** Notices when a table's columns or format miss what its messages hold, which reads as NULL with no error. */
export class ColumnWatch {
  private readonly names: readonly string[] | undefined
  private readonly format: Format
  private readonly untypedTable: Table | undefined
  private looks = 0
  private done = false

  constructor({ schema, keyFields, formats }: Table, untypedTable: Table | undefined) {
    this.format = formats.value
    this.untypedTable = untypedTable
    this.names = schema?.columns.flatMap(({ kind, name }) =>
      kind === 'physical' && !keyFields.includes(name) ? name : [],
    )
  }

  /** Gives its notice once. */
  notice({ record, changes }: DecodedRecord): Notice | undefined {
    const row = changes[0]?.row
    if (this.done || !row) return undefined
    const { names, untypedTable } = this
    this.looks++
    if (this.looks > LOOKS && !names?.every((name) => row[name] === null)) return undefined
    if (record.value === null) return undefined
    const plain = names ? untypedTable?.inspect(record).changes[0]?.row : row
    const notice = plain && this.compare(plain, record)
    this.done = notice !== undefined || (!untypedTable && this.looks >= LOOKS)
    return notice
  }

  private compare(plain: Row, record: KafkaRecord): Notice | undefined {
    const { names } = this
    const better = betterFormat(this.format, record, plain)?.name
    if (!names) {
      const message = `the message has a schema and a payload, which the format ${better} would take apart`
      return better && isConnectWrapper(plain) ? { code: 'SCHEMA_WRAPPER', message } : undefined
    }
    const fields = Object.keys(plain)
    const absent = names.filter((name) => !Object.hasOwn(plain, name))
    const declared = new Set(names)
    const spare = new Map(
      fields.filter((field) => !declared.has(field)).map((field) => [looseName(field), field]),
    )
    const column = absent.find((name) => spare.has(looseName(name)))
    const meant =
      column && `Did you mean '${spare.get(looseName(column))}'? Names match in letter case too.`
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
