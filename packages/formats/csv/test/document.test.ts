import { Readable } from 'node:stream'
import { readCsv, writeCsv } from '@rowtail/csv'
import { seededRows } from '@rowtail/testing'
import { expect, test } from 'vitest'

const all = (iterable) => Readable.from(iterable).toArray()

test('rows survive a document that arrives a few bytes at a time', async () => {
  const columns = 'id BIGINT, note STRING, total DECIMAL(20,4), at TIMESTAMP(6)'
  const options = { columns, header: true, nullLiteral: '<null>' }
  const rows = seededRows(columns, { count: 200 }).map((row) => ({
    ...row,
    note: row.note && `.${row.note}`,
  }))
  const document = Buffer.concat(await all(writeCsv(rows, options)))
  const chunks = Array.from({ length: Math.ceil(document.length / 7) }, (_, i) =>
    document.subarray(i * 7, i * 7 + 7),
  )
  expect(await all(readCsv(chunks, options))).toEqual(rows)
})

test('a header matches columns by name', async () => {
  const document = ['\ufeffname,extra,id\r\nAda,x,1\r\n\r\n']
  expect(await all(readCsv(document, { columns: 'id INT, name STRING', header: true }))).toEqual([
    { id: 1, name: 'Ada' },
  ])
  expect(await all(readCsv(document, { header: true }))).toEqual([
    { name: 'Ada', extra: 'x', id: '1' },
  ])
})

test.each([
  ['1\nx\n', 'column id: expected INT, found "x", in row 2'],
  ['1\n"2\n', 'a quote is never closed'],
  [Buffer.from([0x31, 0xff]), 'not UTF-8'],
])('%j fails', async (document, message) => {
  await expect(all(readCsv([document], { columns: 'id INT' }))).rejects.toThrow(message)
})

test('a row that does not fit stops the writing', async () => {
  await expect(all(writeCsv([{ id: 'x' }], { columns: 'id INT' }))).rejects.toThrow('column id')
})
