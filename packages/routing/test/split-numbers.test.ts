import { inlongRouter } from '@rowtail/routing'
import { utf8 } from '@rowtail/test-support'
import { expect, test } from 'vitest'

test('the rows of a Canal message that is split keep their numbers as they were written', () => {
  const rows = [
    '{"n":12345678901234567.89,"s":"12345678901234567.89"}',
    '{"n":1.0,"s":[1.50,1e2,-0]}',
  ]
  const route = inlongRouter({ format: 'canal-json', topic: 't' })
  const routed = route(utf8(`{"type":"INSERT","data":[${rows}]}`))
  expect(routed.map(({ value }) => Buffer.from(value).toString())).toEqual(
    rows.map((row) => `{"type":"INSERT","data":[${row}]}`),
  )
})
