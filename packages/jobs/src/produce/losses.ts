// What `produce` cannot keep of its input. Each kind of loss is told once.
import type { Row, Value } from '@rowtail/core'
import { holdsExactNumber, type NoticeLog } from '@rowtail/core/internal'
import type { Table } from '@rowtail/table'
import { writesExactNumbers } from '@rowtail/table/internal'

const COPY_EXACTLY = 'tail --output capture copies records exactly'

/** A printed line has only JSON's types. Columns or a schema give the others back, and nothing else can. */
export function describeLostTypes({ columns, formats }: Table): string | undefined {
  const { name, syntax, typing } = formats.value
  if (columns || typing === 'schema' || typing === 'strict-schema') return undefined
  if (syntax === 'binary')
    return `the ${name} format has types that a printed line does not show, so a timestamp or a number as a key is written as text, a whole float as an integer, and an extension as a map; ${COPY_EXACTLY}`
  if (syntax === 'json')
    return `a printed line does not show its types, so any 1.0 that the source had is now 1, and any time or decimal is text; --columns declares types, and ${COPY_EXACTLY}`
  return undefined
}

/** For a printed key that no serializer takes. Only text is sure to have the bytes that it was read from. */
export function describeLostKey({ keyFormat }: Table, key: Value | undefined): string | undefined {
  if (keyFormat !== undefined || key == null || typeof key === 'string') return undefined
  return `a decoded key is written as JSON text; --key-format names one of Kafka's serializers, and ${COPY_EXACTLY}`
}

/** Tells of what a row holds and the table cannot. */
export function lossTeller({ columns, formats }: Table, notices: NoticeLog): (row: Row) => void {
  const format = formats.value
  if (columns) {
    const known = new Set(columns.map(({ name }) => name))
    return (row) => {
      for (const name of Object.keys(row)) {
        if (!known.has(name))
          notices.once(`no column takes the field ${name}, so it is not written`)
      }
    }
  }
  // Where a schema gives the types, or everything is text, the digits are all that a number needs.
  const keepsNumbers = writesExactNumbers(format) || format.typing !== undefined
  const message = `a number is too long for the ${format.name} format, and is written as a text of its digits`
  return (row) => {
    if (!keepsNumbers && notices.isNew(message) && holdsExactNumber(row)) notices.once(message)
  }
}
