import { expect, test } from 'vitest'
import { rowtail, scratchFile } from './run.js'

const PAIRS = `export default {
  name: 'pairs',
  decode(bytes, { topic, part }) {
    const text = new TextDecoder().decode(bytes)
    if (text === 'boom') throw new RangeError('no pairs')
    return [{ kind: '+I', row: { ...Object.fromEntries(new URLSearchParams(text)), at: topic + ' ' + part } }]
  },
  encode: ({ row }) => Buffer.from(String(new URLSearchParams(row))),
}`
const withPlugin = (source, args, input) =>
  rowtail([...args, '--plugin', scratchFile('format.mjs', source), '--format', 'pairs'], { input })

test('a plugin reads, and what it throws fails one record', () => {
  const { status, lines, stderr } = withPlugin(
    PAIRS,
    ['tail', '--file', '-', '--columns', 'id INT, at STRING'],
    'id=1\nboom\nid=3\n',
  )
  expect(lines.map(({ row }) => row)).toEqual([1, 3].map((id) => ({ id, at: 'stdin value' })))
  expect([status, stderr]).toEqual([
    1,
    'rowtail: stdin line 2: the pairs format threw RangeError: no pairs\n',
  ])
})

test('a plugin serves infer, check and produce', () => {
  expect(withPlugin(PAIRS, ['infer', '--file', '-'], 'id=1\n').stdout).toContain(
    "'format' = 'pairs'",
  )
  expect(withPlugin(PAIRS, ['check', '--file', '-'], 'id=1\nboom\n').stdout).toContain('1 failed')
  expect(withPlugin(PAIRS, ['produce', 't', '--dry-run'], '{"id":1}\n').lines).toMatchObject([
    { value: 'id=1' },
  ])
})

test.each([
  ['export default {', 'cannot be loaded: SyntaxError'],
  ['throw new Error("at load")', 'cannot be loaded: Error: at load'],
  ['export const name = "pairs"', 'exports no format'],
  ['export default { name: "pairs" }', 'has no decode function'],
  ['export default { name: "json", decode() {} }', 'a format already'],
])('the plugin %j is a wrong call', (source, words) => {
  const { status, stderr } = withPlugin(source, ['tail', '--file', '-'], 'a\n')
  expect([status, stderr]).toEqual([2, expect.stringMatching(new RegExp(`format\\.mjs.*${words}`))])
})

test('a plugin that is not there is named', () => {
  expect(rowtail(['tail', '--file', '-', '--plugin', 'none.js']).stderr).toContain(
    "'none.js' cannot be loaded: there is no such file",
  )
})
