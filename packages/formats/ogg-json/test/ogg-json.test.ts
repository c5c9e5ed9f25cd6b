import { oggJson } from '@rowtail/ogg-json'
import { utf8 } from '@rowtail/test-support'
import { expect, test } from 'vitest'

test('a truncate is an event, with its metadata', () => {
  const { changes, event, metadata } = oggJson().decodeMessage(
    utf8('{"table":"S.T","op_type":"T","op_ts":"2020-05-13 15:40:06.000001"}'),
  )
  expect({ changes, event }).toEqual({ changes: [], event: { type: 'truncate' } })
  expect(metadata).toMatchObject({ table: 'S.T', 'event-timestamp': '2020-05-13T15:40:06.000001Z' })
})

test('an update with no old row names the fix', () => {
  expect(() =>
    oggJson({ columns: 'id INT' }).decode(utf8('{"op_type":"U","after":{"id":1}}')),
  ).toThrow('GETUPDATEBEFORES')
})
