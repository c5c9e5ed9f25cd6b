import { formatType } from '@rowtail/core'
import { NoticeLog, numberModeOption } from '@rowtail/core/internal'
import { createTable } from '@rowtail/table'
import { recordOf } from '@rowtail/test-support'
import { describe, expect, test } from 'vitest'
import { changeEventReader } from '../src/pipeline/change-events.js'
import { parsePipeline } from '../src/pipeline/parse-pipeline.js'
import { compileTransforms } from '../src/pipeline/transform.js'

function eventsOf(format, ...messages) {
  const table = createTable({ options: { format } }, numberModeOption('as-written'))
  const read = changeEventReader(new NoticeLog(undefined))
  return messages.flatMap((message) => read(table.inspect(recordOf(message))))
}
const typesOf = ({ columns }) =>
  columns.map(({ name, type }) => `${name} ${formatType(type)}`).join(', ')

test.each([
  ['{"row":"0"}', 'row STRING', { row: '0' }],
  ['{"id":1,"o":{"id":1.5}}', 'id BIGINT, o VARIANT', { id: 1, o: { id: 1.5 } }],
  [
    '{"a":1.0,"b":1e2,"c":true,"d":null}',
    'a DOUBLE, b DOUBLE, c BOOLEAN, d VARIANT',
    { a: 1, b: 100, c: true, d: null },
  ],
  [
    '{"n":12345678901234567.89,"s":"12345678901234567.89","big":18446744073709551615}',
    'n DECIMAL(38, 2), s STRING, big DECIMAL(38, 0)',
    { n: '12345678901234567.89', s: '12345678901234567.89', big: 18446744073709551615n },
  ],
])("a column's type comes from its own value: %s", (row, types, after) => {
  const [event] = eventsOf(
    'debezium-json',
    `{"after":${row},"source":{"row":0,"table":"t"},"op":"c"}`,
  )
  expect(typesOf(event)).toBe(types)
  expect(event.after).toEqual(after)
})

test('a column that a producer leaves out for being NULL is not dropped', () => {
  const insert = (data) =>
    JSON.stringify({ data, metadata: { 'record-type': 'data', operation: 'insert' } })
  const events = eventsOf('aws-dms-json', insert({ id: 1, name: 'Tern' }), insert({ id: 2 }))
  expect(events.map(typesOf)).toEqual(['id BIGINT, name STRING', 'id BIGINT, name STRING'])
})

describe('a filter, where an update does not have its whole old row', () => {
  const message = (recordType, operation, members) =>
    JSON.stringify({
      ...members,
      metadata: { 'record-type': recordType, operation, 'schema-name': 's', 'table-name': 'a' },
    })
  const definition = message('control', 'create-table', {
    control: { 'table-def': { 'primary-key': ['id'] } },
  })
  function transformed(event, moreLines = '') {
    const text = `
source: { type: file, path: changes.json }
sink: { type: kafka, topic: out }
transform:
  - source-table: s.a
    filter: n > 4
${moreLines}`
    const { transforms } = parsePipeline(text, {})
    const transform = compileTransforms(transforms, { hasTime: true, notify() {} })
    return transform(event)
      .apply(event)
      .map(({ before, after }) => [before, after])
  }

  test.each([
    ['leaves it', { id: 1 }, { id: 1, n: 1 }, [[{ id: 1, n: null }, undefined]]],
    ['leaves it with no old row', undefined, { id: 1, n: 1 }, [[{ id: 1, n: null }, undefined]]],
    [
      'stays in it',
      { id: 1 },
      { id: 1, n: 8 },
      [
        [
          { id: 1, n: null },
          { id: 1, n: 8 },
        ],
      ],
    ],
    [
      'changes its key',
      { id: 1 },
      { id: 2, n: 8 },
      [
        [{ id: 1, n: null }, undefined],
        [undefined, { id: 2, n: 8 }],
      ],
    ],
    ['was never in it', { id: 1, n: 2 }, { id: 1, n: 1 }, []],
  ])('gives the right changes for a row that %s', (_, image, data, expected) => {
    const update = message('data', 'update', { data, 'before-image': image })
    const [event] = eventsOf('aws-dms-json', definition, update)
    expect(transformed(event)).toEqual(expected)
  })

  test.each([
    ['primary-keys: id', { id: 1, n: null }],
    ['projection: id AS pk, n\n    primary-keys: pk', { pk: 1, n: null }],
  ])("passes a delete of a key that only the rule's %s names", (lines, expected) => {
    const insert = message('data', 'insert', { data: { id: 1, n: 7 } })
    const remove = message('data', 'delete', { data: { id: 1 } })
    const [, event] = eventsOf('aws-dms-json', insert, remove)
    expect(transformed(event, `    ${lines}`)).toEqual([[expected, undefined]])
  })
})
