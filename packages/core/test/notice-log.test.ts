import { NoticeLog } from '@rowtail/core/internal'
import { expect, test } from 'vitest'

test('a kind is told once, and the log says when it has no room for more', () => {
  const told = []
  const log = new NoticeLog((message) => told.push(message))
  log.once('first', 'kind')
  log.once('second', 'kind')
  log.always('each')
  log.always('each')
  expect(told).toEqual(['first', 'each', 'each'])
  for (let n = 0; n < 20_000; n++) log.once(`${n}`)
  expect(told.slice(-2)).toEqual(['9998', expect.stringContaining('further kinds are left out')])
})
