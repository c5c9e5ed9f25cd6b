import { openFile } from '@rowtail/files'

/** Reads a file that arrives in chunks of one size, and gives its records and what was told. */
export async function readFile(content, options = {}, chunkSize = Infinity) {
  const bytes = Buffer.from(content)
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize)
  }
  const events = []
  const file = await openFile(chunks(), {
    name: 'in',
    tell: (event) => events.push(event),
    ...options,
  })
  const records = []
  for await (const batch of file) records.push(...batch)
  const texts = records.map(({ value }) => value && Buffer.from(value).toString())
  return { file, records, texts, events }
}
