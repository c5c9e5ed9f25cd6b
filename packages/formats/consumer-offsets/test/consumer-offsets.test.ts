import { consumerOffsets } from '@rowtail/consumer-offsets'
import { expect, test } from 'vitest'

const key = Buffer.from('\0\x01\0\x01g\0\x01t\0\0\0\x02')
const read = (hex) =>
  consumerOffsets().decode(Buffer.from(hex, 'hex'), { topic: '', headers: [], part: 'value', key })

test.each([
  ['0001 000000000000002a 0000 00000000000003e8 00000000000007d0', null],
  ['0003 000000000000002a 00000007 0000 00000000000003e8', 7],
  ['0004 000000000000002a 00000007 01 00000000000003e8 00', 7],
])('the commit %s is a row, and fails if it is cut', (spaced, leaderEpoch) => {
  const hex = spaced.replaceAll(' ', '')
  expect(read(hex)[0].row).toEqual({
    type: 'commit',
    group: 'g',
    topic: 't',
    partition: 2,
    offset: 42n,
    leaderEpoch,
    metadata: '',
    committed: '1970-01-01T00:00:01.000Z',
  })
  expect(() => read(hex.slice(0, 26))).toThrow('ends early')
})
