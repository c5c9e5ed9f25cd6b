import { awsDmsJson, awsDmsJsonFormat } from '@rowtail/aws-dms-json'
import { caught, utf8 } from '@rowtail/test-support'
import { expect, test } from 'vitest'

const metadata = (operation, more) => ({
  timestamp: '2024-03-01T12:30:00.123456Z',
  'record-type': 'data',
  operation,
  'partition-key-type': 'primary-key',
  'schema-name': 'port',
  'table-name': 'boats',
  ...more,
})
const message = (members) => utf8(JSON.stringify(members))
const control = (operation, members) =>
  message({ ...members, metadata: metadata(operation, { 'record-type': 'control' }) })
const data = { id: 1, name: 'Tern' }

test.each([
  ['load', '+I'],
  ['insert', '+I'],
  ['update', '+U'],
  ['delete', '-D'],
])('%s is %s, with or without columns', (operation, kind) => {
  const bytes = message({ data, metadata: metadata(operation) })
  const notices = []
  const typed = awsDmsJson({ columns: 'id BIGINT', onNotice: (notice) => notices.push(notice) })
  expect(awsDmsJson().decode(bytes)).toEqual([{ kind, row: data }])
  expect(typed.decode(bytes)).toEqual([{ kind, row: { id: 1n } }])
  expect(notices).toEqual([])
})

test.each(['before-image', 'old_values'])('a before image named %s is the old row', (name) => {
  const update = (image) => message({ [name]: image, data, metadata: metadata('update') })
  const notices = []
  const typed = awsDmsJson({
    columns: 'id INT, name STRING',
    onNotice: ({ code }) => notices.push(code),
  })
  expect(awsDmsJson().decode(update({ id: 2 }))).toEqual([
    { kind: '-U', row: { id: 2 } },
    { kind: '+U', row: data },
  ])
  expect(typed.decode(update({}))).toEqual([{ kind: '+U', row: data }])
  expect(notices).toEqual([])
  expect(typed.decode(update({ id: 2 }))[0]).toEqual({ kind: '-U', row: { id: 2, name: null } })
  expect(notices).toEqual([...(name === 'before-image' ? [] : ['UNKNOWN_FIELD']), 'PARTIAL_ROW'])
})

test("a member that has none of the row's fields is no before image", () => {
  const update = message({ trace: { span: 'x' }, data, metadata: metadata('update') })
  expect(awsDmsJson().decode(update)).toEqual([{ kind: '+U', row: data }])
})

test('an update can be required to have its old row', () => {
  const { decode } = awsDmsJson({ acceptMissingBefore: false })
  const error = caught(() => decode(message({ data, metadata: metadata('update') })))
  expect(error.message).toContain('EnableBeforeImage')
})

test.each([
  ['drop-table', { type: 'ddl', detail: 'DROP TABLE port.boats' }],
  ['TruncateTable', { type: 'truncate', detail: 'TRUNCATE TABLE port.boats' }],
  ['add-column', { type: 'ddl', detail: 'ADD COLUMN port.boats' }],
])('the control record %s is an event', (operation, event) => {
  expect(awsDmsJson().decodeMessage(control(operation))).toMatchObject({ changes: [], event })
})

test("a table's definition names its key, or says that it has none", () => {
  const keyOf = (definition) =>
    awsDmsJson().decodeMessage(control('create-table', { control: definition })).origin.keyColumns
  expect(keyOf({ 'table-def': { columns: {}, 'primary-key': ['id'] } })).toEqual(['id'])
  expect(keyOf({ 'table-def': { columns: {} } })).toEqual([])
  expect(keyOf({})).toBeUndefined()
})

test('the metadata and the origin come from the envelope', () => {
  const more = { 'transaction-id': 1139, 'commit-timestamp': '2024-03-01T12:29:59.000000Z' }
  const decoded = awsDmsJson().decodeMessage(message({ data, metadata: metadata('insert', more) }))
  expect(decoded.metadata).toEqual({
    schema: 'port',
    table: 'boats',
    operation: 'insert',
    'transaction-id': '1139',
    'stream-position': null,
    'ingestion-timestamp': '2024-03-01T12:30:00.123456Z',
    'event-timestamp': '2024-03-01T12:29:59.000000Z',
  })
  expect(decoded.origin).toMatchObject({
    table: ['port', 'boats'],
    position: 20240301123000123456n,
    time: '2024-03-01T12:29:59.000000Z',
  })
})

test.each([
  [{ data }, "no 'metadata'"],
  [{ data, metadata: metadata('merge') }, '"merge"'],
  [{ metadata: metadata('insert') }, 'no new row'],
  [{ data, a: data, b: data, metadata: metadata('update') }, "'a' and 'b'"],
])('%j is refused', (members, cause) => {
  expect(caught(() => awsDmsJson().decode(message(members))).message).toContain(cause)
})

test("an application's own data and metadata are not taken for DMS's", () => {
  const detects = (value) => awsDmsJsonFormat.detect([{ value }])
  expect(detects({ data, metadata: metadata('load') })).toBe(true)
  expect(detects({ data, metadata: { operation: 'insert', user: 'ann' } })).toBe(false)
})
