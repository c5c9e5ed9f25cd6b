import {
  type Change,
  type ChangelogCodec,
  type CodecOptions,
  type Columns,
  type FlinkSpelling,
  type Format,
  invalidValue,
  isRow,
  type MessageEvent,
  type Row,
  type RowOf,
  type Value,
} from '@rowtail/core'
import { type ChangelogJsonOptions, defineEnvelopeFormat, type EnvelopeReader } from '@rowtail/json'
import { METADATA_MEMBERS, METADATA_TYPES, metadataOf, originOf } from './origin.js'

/** The options of the `aws-dms-json` format, which are those of Flink's CDC formats in JSON. */
export type AwsDmsJsonOptions = ChangelogJsonOptions

/** A codec for the JSON that AWS DMS writes to Kafka. Without `columns`, rows hold plain JSON values. */
export function awsDmsJson<const C extends Columns | undefined = undefined>(
  given: AwsDmsJsonOptions & CodecOptions<C> & FlinkSpelling<'aws-dms-json'> = {},
): ChangelogCodec<RowOf<C>> {
  const codec = awsDmsJsonFormat.create(given as CodecOptions & FlinkSpelling<string>)
  return codec as ChangelogCodec<RowOf<C>>
}

/** `load` is a row of the full load. DMS's guide has also called these `read` and `create`. */
const OPERATIONS = new Map<Value | undefined, 'insert' | 'update' | 'delete'>([
  ['load', 'insert'],
  ['read', 'insert'],
  ['insert', 'insert'],
  ['create', 'insert'],
  ['update', 'update'],
  ['delete', 'delete'],
])

/** The name that DMS's guide gives the old row. A task may choose any other. */
const BEFORE_IMAGE = 'before-image'

function isEnvelope({ metadata, data }: Row): boolean {
  if (!isRow(metadata) || typeof metadata.operation !== 'string') return false
  const recordType = metadata['record-type']
  if (recordType === 'control') return true
  return recordType === 'data' && OPERATIONS.has(metadata.operation) && isRow(data)
}

/** A control record's operation is spelled `drop-table` or `DropTable`, and is given as SQL's words. */
function controlEvent(metadata: Row): MessageEvent {
  const { operation, 'schema-name': schema, 'table-name': table } = metadata
  if (typeof operation !== 'string') return { type: 'message' }
  const words = operation.replace(/-|(?<=[a-z])(?=[A-Z])/g, ' ').toUpperCase()
  const name = [schema, table].filter((part) => typeof part === 'string' && part !== '') as string[]
  const detail = `${words} ${name.join('.')}`.trim()
  return { type: words.startsWith('TRUNCATE') ? 'truncate' : 'ddl', detail }
}

/** An old row under another name is known by its fields, which the new row has too. At least its key is in both. */
function findBeforeImage(reader: EnvelopeReader, data: number | undefined): number | undefined {
  const others = [...reader.otherMembers()]
  const after = others.length > 0 ? reader.value(data) : undefined
  if (!isRow(after)) return undefined
  const images = others.filter(([, member]) => {
    const value = reader.value(member)
    return isRow(value) && Object.keys(value).some((name) => Object.hasOwn(after, name))
  })
  const names = images.map(([name]) => `'${name}'`).join(' and ')
  if (images.length > 1) throw invalidValue('one before image', names)
  if (images.length === 1)
    reader.notify?.(
      'UNKNOWN_FIELD',
      `the member ${names} has the row's fields, and was read as the update's before image`,
      undefined,
      `Nothing, if that is the FieldName in the task's BeforeImageSettings.`,
    )
  return images[0]?.[1]
}

function updateChanges(
  reader: EnvelopeReader,
  data: number | undefined,
  image: number | undefined,
): Change[] {
  const after = reader.row(data)
  const before = reader.row(image ?? findBeforeImage(reader, data))
  // From PostgreSQL, the image is empty unless the primary key has changed.
  if (!before || reader.isEmpty(before)) return reader.changes('update', null, after)
  const absent = reader.notify ? reader.absentColumns(before).join(', ') : ''
  if (absent !== '')
    reader.notify?.(
      'PARTIAL_ROW',
      `the before image leaves out ${absent}, so NULL there may not be the old value`,
      undefined,
      "Set the task's ColumnFilter to all, and the endpoint's IncludeNullAndEmpty to true.",
    )
  return reader.changes('update', before, after)
}

const dataFrame = (operation: string): readonly [string, string] => [
  '{"data":',
  `,"metadata":{"record-type":"data","operation":"${operation}"}}`,
]

/** The `aws-dms-json` format, for a table. */
export const awsDmsJsonFormat: Format = defineEnvelopeFormat({
  name: 'aws-dms-json',
  members: {
    data: 'deferred',
    [BEFORE_IMAGE]: 'deferred',
    control: 'deferred',
    metadata: 'deferred',
  },

  read(members, reader) {
    const metadata = reader.value(members.metadata)
    if (!isRow(metadata)) throw reader.unknownOperation('metadata', undefined)
    if (metadata['record-type'] === 'control') return controlEvent(metadata)
    const operation = OPERATIONS.get(metadata.operation)
    if (!operation)
      throw reader.unknownOperation('operation', metadata.operation as string | undefined)
    if (operation === 'update') return updateChanges(reader, members.data, members[BEFORE_IMAGE])
    const row = reader.row(members.data)
    return reader.changes(operation, row, row)
  },
  isEnvelope,
  origin: originOf,
  beforeIsOptional: true,
  missingBeforeHint: "Set EnableBeforeImage in the task's BeforeImageSettings",

  metadata: { types: METADATA_TYPES, members: METADATA_MEMBERS, read: metadataOf },

  frames: () => ({ insert: dataFrame('insert'), delete: dataFrame('delete') }),
  write(
    { before, after, snapshot, database, schema = database, table, timestamp = 0 },
    operation,
    writer,
  ) {
    // DMS writes microseconds.
    const time = new Date(timestamp).toISOString().replace('Z', '000Z')
    const isLoad = snapshot === true && operation === 'insert'
    return {
      data: writer.row(after ?? before),
      [BEFORE_IMAGE]: operation === 'update' ? writer.row(before) : undefined,
      metadata: {
        timestamp: time,
        'record-type': 'data',
        operation: isLoad ? 'load' : operation,
        'partition-key-type': 'primary-key',
        'schema-name': schema ?? '',
        'table-name': table ?? '',
        ...(!isLoad && { 'commit-timestamp': time }),
      },
    }
  },
})
