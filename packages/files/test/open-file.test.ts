import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readFile } from './read-file.js'

test.each([
  ['JSON lines', '{"a":1}\r\n\r\n{"a":2}\r\n', 'json', ['{"a":1}', '{"a":2}']],
  ['a JSON array', '[{"a":"]"},{"a":2}]', 'json', ['{"a":"]"}', '{"a":2}']],
  ['UTF-16', Buffer.from('\ufeff{"a":"é"}\n', 'utf16le'), 'json', ['{"a":"é"}']],
  ['a quoted line break', 'id,note\n1,"a\nb"\n2,c\n', 'csv', ['1,"a\nb"', '2,c']],
  ['plain text', 'it started\nit stopped\n', 'lines', ['it started', 'it stopped']],
])('%s is cut into its messages', async (_, content, kind, messages) => {
  const { file, texts } = await readFile(content)
  expect(file.kind).toBe(kind)
  expect(texts).toEqual(messages)
})

test("bare messages get the file's name, an offset and their line", async () => {
  const { records } = await readFile('{"a":1}\n\n{"a":2}\n')
  expect(records).toMatchObject([
    { topic: 'in', offset: 0n, line: 1, key: null },
    { topic: 'in', offset: 1n, line: 3, key: null },
  ])
})

test("a CSV file's delimiter and header row are found", async () => {
  const { file, texts } = await readFile('id;city\n1;Köln, Süd\n2;Porto\n')
  expect(file.names).toEqual(['id', 'city'])
  expect(file.guess).toMatchObject({ format: 'csv', options: { 'csv.field-delimiter': ';' } })
  expect(texts).toEqual(['1;Köln, Süd', '2;Porto'])
})

test('a header row that is denied is a message', async () => {
  const { texts } = await readFile('id,city\n1,Porto\n', { header: false })
  expect(texts).toEqual(['id,city', '1,Porto'])
})

test('a guessed code page is told', async () => {
  const { texts, events } = await readFile(Buffer.from('name,n\nJosé,1\nFrançois,2', 'latin1'))
  expect(texts).toEqual(['José,1', 'François,2'])
  expect(events).toContainEqual({
    type: 'notice',
    message: expect.stringContaining('windows-1252'),
  })
})

test("kcat's output keeps each record's place, key and headers", async () => {
  const { file, records, texts } = await readFile(
    '{"topic":"t","partition":2,"offset":7,"tstype":"create","ts":1000,"headers":["a","b"],"key":"k","payload":"v"}\n',
  )
  const [{ key, headers, ...place }] = records
  expect(file.kind).toBe('kcat')
  expect(place).toMatchObject({ topic: 't', partition: 2, offset: 7n, timestamp: 1000 })
  expect(texts).toEqual(['v'])
  expect([...key]).toEqual([...Buffer.from('k')])
  expect(headers.map((header) => `${header.key}=${Buffer.from(header.value)}`)).toEqual(['a=b'])
})

test('a file in a binary format is one message, line breaks and all', async () => {
  const bytes = [0x0a, 0x02, 0x0a, 0xff]
  const { records } = await readFile(bytes, { format: 'protobuf' }, 1)
  expect(records.map(({ value }) => [...value])).toEqual([bytes])
})

test('a spreadsheet is refused with advice', async () => {
  await expect(readFile(Buffer.from('504b03040000', 'hex'))).rejects.toThrow('Save it as CSV')
})

test('JSON messages are the same in every layout, wherever the chunks end', async () => {
  const text = fc.string({ unit: fc.constantFrom(...'a{}[],"\\\n é😀') })
  const message = fc.record({ text, list: fc.array(fc.record({ text }), { maxLength: 2 }) })
  const layout = fc.constantFrom(
    (all) => all.map((one) => JSON.stringify(one)).join('\n'),
    (all) => all.map((one) => JSON.stringify(one, null, 2)).join('\r\n'),
    (all) => JSON.stringify(all),
    (all) => JSON.stringify(all, null, 2),
  )
  await fc.assert(
    fc.asyncProperty(
      fc.array(message, { minLength: 1 }),
      layout,
      fc.integer({ min: 1, max: 40 }),
      async (messages, write, chunkSize) => {
        const { texts } = await readFile(write(messages), {}, chunkSize)
        expect(texts.map((one) => JSON.parse(one))).toEqual(messages)
      },
    ),
    { seed: 1, numRuns: 100 },
  )
})
