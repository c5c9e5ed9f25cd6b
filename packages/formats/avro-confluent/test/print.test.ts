import { avroConfluent } from '@rowtail/avro-confluent'
import { codecSkimmer } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { seededRows, startTestRegistry } from '@rowtail/testing'
import { expect, onTestFinished, test } from 'vitest'

const COLUMNS =
  'id BIGINT NOT NULL, n INT, s STRING, d DOUBLE, f FLOAT, b BOOLEAN, y BYTES, p DECIMAL(20,3), t TIMESTAMP(3), m MAP<STRING, INT>, a ARRAY<ROW<s STRING, l ARRAY<BIGINT>>>'

test('a message that is only printed gives the text of its row, and a damaged one the same failure', async () => {
  const registry = await startTestRegistry()
  onTestFinished(() => registry.close())
  const writer = avroConfluent({ url: registry.url, subject: 't-value', columns: COLUMNS })
  const reader = avroConfluent({ url: registry.url })
  await writer.prepareEncode()
  const texts = ['"\\\n', 'é中😀\u2028', '\x7f\x85', 'plain text']
  const sound = seededRows(COLUMNS, { count: 400 }).map((row, at) =>
    writer.encode({ row: at % 2 ? row : { ...row, s: texts[(at / 2) % 4] } }),
  )
  const damaged = sound.flatMap((bytes, at) => [
    bytes.subarray(0, 5 + (at % (bytes.length - 5))),
    Buffer.concat([bytes, Buffer.of(0)]),
    bytes.with(5 + ((at * 7) % (bytes.length - 5)), at % 256),
  ])
  await reader.prepare(sound)
  let printed = 0
  const skim = codecSkimmer(reader).compile({ fields: [], json: true })
  const read = (bytes, onlyPrinted) => {
    const decode = onlyPrinted ? skim : reader.decodeMessage
    try {
      const [{ row, json }] = decode(bytes, {
        topic: 't',
        headers: [],
        part: 'value',
      }).changes
      printed += Number(json !== undefined)
      return json ? Buffer.from(json).toString() : stringify(row)
    } catch (error) {
      return error.message
    }
  }
  for (const bytes of sound) expect(read(bytes, true)).toBe(read(bytes, false))
  expect(printed).toBe(sound.length)
  for (const bytes of damaged) expect(read(bytes, true)).toBe(read(bytes, false))
})
