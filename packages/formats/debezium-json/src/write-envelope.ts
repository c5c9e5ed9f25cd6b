import { parseColumns, RowtailError, type SqlType } from '@rowtail/core'
import { type CodecContext, lazy } from '@rowtail/core/internal'
import { type Dialect, imageMember, writeMembers } from '@rowtail/json/internal'
import type { DebeziumJsonOptions } from './options.js'
import { envelopeTail, TAIL_COLUMNS } from './payload.js'
import { connectStorer, toConnectSchema } from '@rowtail/connect-json/internal'

/**
 * With `schemaInclude`, values are stored as Debezium stores them: base64 decimals and epoch counts.
 * Without a schema to explain those, they are spelled as Flink spells them.
 */
export function envelopeWriter(
  { columns }: CodecContext,
  { schemaInclude }: DebeziumJsonOptions,
): Dialect['writeEnvelope'] {
  if (!schemaInclude) {
    return (writer, envelope, operation, writeRow) =>
      writeMembers(writer, {
        before: imageMember(writer, writeRow, envelope.before),
        after: imageMember(writer, writeRow, envelope.after),
        ...envelopeTail(envelope, operation),
      })
  }
  const plan = lazy(() => {
    if (!columns)
      throw new RowtailError('INVALID_OPTION', 'writing a schema needs declared columns')
    const type: SqlType = { kind: 'ROW', fields: columns, nullable: true }
    const fields = [
      { name: 'before', type },
      { name: 'after', type },
      ...parseColumns(TAIL_COLUMNS),
    ]
    return {
      schema: toConnectSchema({ kind: 'ROW', fields, nullable: false }),
      store: connectStorer(type),
    }
  })
  return (writer, envelope, operation) => {
    const { schema, store } = plan()
    const payload = {
      before: store(envelope.before),
      after: store(envelope.after),
      ...envelopeTail(envelope, operation),
    }
    writeMembers(writer, { schema, payload })
  }
}
