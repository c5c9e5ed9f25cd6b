import { json, stringify } from '@rowtail/json'
import { JsonSkimmer } from '@rowtail/json/internal'
import { oddJson } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const messages = fc.sample(oddJson, { seed: Number(process.env.ROWTAIL_SEED ?? 1), numRuns: 6000 })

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
  let sound = 0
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
    sound += Number(row !== undefined)
  }
  expect(sound / messages.length).toBeCloseTo(0.7, 0)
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
