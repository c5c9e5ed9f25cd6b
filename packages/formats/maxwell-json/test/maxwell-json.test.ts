import { maxwellJson } from '@rowtail/maxwell-json'
import { utf8 } from '@rowtail/test-support'
import { expect, test } from 'vitest'

const codec = maxwellJson({ columns: 'id INT, extra STRING' })

test('a key inside a changed JSON column does not mask a column', () => {
  const [before] = codec.decode(
    utf8('{"type":"update","data":{"id":1,"extra":{}},"old":{"extra":{"id":9}}}'),
  )
  expect(before).toEqual({ kind: '-U', row: { id: 1, extra: '{"id":9}' } })
})

test.each([
  ['{"type":"bootstrap-start","data":{}}', { type: 'snapshot', detail: 'bootstrap-start' }],
  [
    '{"type":"table-alter","old":{"id":"t"},"sql":"alter table t"}',
    { type: 'ddl', detail: 'alter table t' },
  ],
])('%s is an event', (text, event) => {
  expect(codec.decodeMessage(utf8(text))).toMatchObject({ changes: [], event })
})

test('an envelope lists only what changed', () => {
  expect(
    codec
      .encodeEnvelope({ before: { id: 1 }, after: { id: 1, extra: 'x' }, timestamp: 2000 })
      .toString(),
  ).toBe('{"type":"update","ts":2,"data":{"id":1,"extra":"x"},"old":{"extra":null}}')
})
