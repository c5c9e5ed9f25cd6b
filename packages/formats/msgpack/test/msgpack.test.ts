import { msgpack } from '@rowtail/msgpack'
import { caught } from '@rowtail/test-support'
import { expect, test } from 'vitest'

const read = (hex) => msgpack().decode(Buffer.from(hex, 'hex'))[0].row

test.each([
  ['81a161cfffffffffffffffff', { a: 2n ** 64n - 1n }],
  ['8101c402ff00', { 1: Uint8Array.of(255, 0) }],
  ['81a161d7ff0000000400000001', { a: '1970-01-01T00:00:01.000000001Z' }],
  ['81a161d40507', { a: { extension: 5, data: Uint8Array.of(7) } }],
  ['9201c0', { value: [1, null] }],
])('%s is read', (hex, row) => {
  expect(read(hex)).toEqual(row)
})

test.each([
  ['ddffffffff', 'MALFORMED_MESSAGE'],
  ['8000', 'MALFORMED_MESSAGE'],
  ['a1ff', 'INVALID_VALUE'],
  ['91'.repeat(600), 'LIMIT_EXCEEDED'],
])('bad message %# fails', (hex, code) => {
  expect(caught(() => read(hex))).toMatchObject({ code })
})
