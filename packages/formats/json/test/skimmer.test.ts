import { json, stringify } from '@rowtail/json'
import { JsonSkimmer } from '@rowtail/json/internal'
import { oddJson, propertyRuns } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const messages = fc.sample(oddJson, {
  seed: Number(process.env.ROWTAIL_SEED ?? 1),
  numRuns: propertyRuns(6000),
})

function plainly(bytes) {
  const notices = []
  try {
    const changes = json({ onNotice: (notice) => notices.push(notice) }).decode(bytes)
    return changes.length === 1 && notices.length === 0 ? changes[0].row : undefined
  } catch {
    return undefined
  }
}

test('a skimmed message gives what a decoded one gives, and a broken one nothing', () => {
  const names = ['a', 'name', '7', '__proto__']
  const skimmers = [true, false].map((prints) => new JsonSkimmer({ names, prints }))
  for (const bytes of messages) {
    const row = bytes[0] === 123 ? plainly(bytes) : undefined
    const [printed, silent] = skimmers.map((skimmer) => skimmer.skim(bytes))
    const wanted = (own) =>
      own && names.map((name) => Object.getOwnPropertyDescriptor(own, name)?.value)
    const text = bytes.toString('latin1')
    expect(printed && Buffer.from(printed.json).toString('latin1'), text).toBe(
      row && Buffer.from(stringify(row)).toString('latin1'),
    )
    expect([wanted(printed?.row), wanted(silent?.row)], text).toEqual([wanted(row), wanted(row)])
  }
})

/**
 * Whether the runtime's own strict decoder and parser take it for one JSON object, from its first byte.
 * As in Flink, a string may also hold control characters that are not escaped.
 */
function isJsonObject(bytes) {
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes)
    JSON.parse(text.replace(/"(?:[^"\\]|\\.)*"/gs, (string) => string.replace(/\p{Cc}/gu, '?')))
    return bytes[0] === '{'.charCodeAt(0)
  } catch {
    return false
  }
}

test.each([true, false])('exactly the valid JSON objects are skimmed, with prints %s', (prints) => {
  const skimmer = new JsonSkimmer({ names: ['a'], prints })
  const texts = (chosen) => chosen.map((bytes) => bytes.toString('latin1'))
  const skimmed = messages.filter((bytes) => skimmer.skim(bytes) !== undefined)
  expect(texts(skimmed)).toEqual(texts(messages.filter(isJsonObject)))
  // The sample holds both kinds.
  expect(skimmed.length).toBeGreaterThan(0)
  expect(skimmed.length).toBeLessThan(messages.length)
})

test('a codec that has learnt shapes gives the rows of a new one, and the structure of JSON.parse', () => {
  const { decode } = json()
  const skeleton = (text) =>
    JSON.stringify(JSON.parse(text), (_, value) =>
      typeof value === 'number' || /^-?\d/.test(typeof value === 'string' ? value : '') ? 0 : value,
    )
  for (const bytes of messages) {
    const row = plainly(bytes)
    if (!row) continue
    const text = stringify(decode(bytes)[0].row)
    expect(text).toBe(stringify(row))
    if (bytes[0] === 123 && bytes.every((byte) => byte >= 32))
      expect(skeleton(text)).toBe(skeleton(bytes.toString()))
  }
})

test('maps with ever new keys are read whole', () => {
  const [{ decode }, skimmer] = [json(), new JsonSkimmer({ names: [], prints: true })]
  for (let n = 0; n < 3000; n++) {
    const text = JSON.stringify({
      id: n,
      by: Object.fromEntries(
        [1, 2, 3, 4].map((at) => [`k${(n * at) % 97}-${at}`, { [`n${n}`]: [at] }]),
      ),
      last: true,
    })
    expect(stringify(decode(Buffer.from(text))[0].row)).toBe(text)
    expect(Buffer.from(skimmer.skim(Buffer.from(text)).json).toString()).toBe(text)
  }
})
