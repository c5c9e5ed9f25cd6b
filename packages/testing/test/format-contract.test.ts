import { formatContract } from '@rowtail/testing'
import { expect, test } from 'vitest'

const text = (bytes) => new TextDecoder().decode(bytes)
const good = {
  name: 'plain',
  decode: (bytes) => [{ row: JSON.parse(text(bytes)) }],
  encode: ({ row }) => Buffer.from(JSON.stringify(row)),
}

async function broken(format, given = { columns: 'id INT, name STRING' }) {
  const names = []
  for (const { name, run } of formatContract(format, given))
    await run().catch(() => names.push(name))
  return names
}

test('a sound format passes, whether it writes or not', async () => {
  expect(await broken(good)).toEqual([])
  expect(
    await broken({ ...good, encode: undefined }, { messages: [Buffer.from('{"a":1}')] }),
  ).toEqual([])
})

test('a format that loses a value fails', async () => {
  const encode = ({ row }) => good.encode({ row: { ...row, name: row.name?.trim() } })
  expect(await broken({ ...good, encode })).toContain(
    'rows come back as they went in, and raise no notice',
  )
})

test('a format that lends out the message fails', async () => {
  const compile = () => ({ decode: (bytes) => (bytes ? [{ kind: '+I', row: { bytes } }] : []) })
  expect(await broken({ name: 'lender', compile }, { messages: [Buffer.from('ab')] })).toContain(
    'nothing that is read shares memory with a given message',
  )
})
