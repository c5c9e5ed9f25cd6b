import { spawnSync } from 'node:child_process'
import { describe, expect, test } from 'vitest'
import { ROWTAIL, rowtail, scratchFile } from './run.js'

/** Several MB of rows, with a broken one now and then, and one larger than any buffer. */
const LONG_TEXT = Array.from({ length: 16_000 }, (_, n) =>
  n % 2000 === 1999
    ? '{"n":'
    : JSON.stringify({ n, text: 'é'.repeat(n === 8000 ? 1_200_000 : n % 200) }),
).join('\n')
const longFile = () => scratchFile('long.jsonl', LONG_TEXT)

function shell(command) {
  const options = { encoding: 'utf8', maxBuffer: Infinity, timeout: 60_000 }
  return spawnSync('bash', ['-o', 'pipefail', '-c', command], options)
}

describe('a long answer in a pipe', () => {
  test.each([
    ['jsonl', 'cat'],
    ['jsonl', '(head -c 2000000; sleep 0.5; cat)'],
    ['csv', 'cat'],
    ['value', 'cat'],
  ])('as %s is whole and in order for %s', (output, reader) => {
    const args = ['tail', '--file', longFile(), '--format', 'json', '--output', output]
    const [plain, piped] = [rowtail(args), shell(`${ROWTAIL} ${args.join(' ')} | ${reader}`)]
    expect(plain.stdout.length).toBeGreaterThan(3_000_000)
    expect(piped.stdout === plain.stdout).toBe(true)
    expect([piped.status, piped.stderr]).toEqual([plain.status, plain.stderr])
  })

  test('has no error within a line when both share the pipe', () => {
    const { stdout } = shell(`${ROWTAIL} tail --file ${longFile()} --format json 2>&1 | cat`)
    const lines = stdout.trimEnd().split('\n')
    const rows = lines.filter((line) => !line.startsWith('rowtail: '))
    expect(rows.map((line) => JSON.parse(line))).toHaveLength(15_992)
    expect(lines.length - rows.length).toBeGreaterThanOrEqual(8)
  })

  test('ends quietly when the reader goes', () => {
    const { status, stdout, stderr } = shell(
      `{ yes '{"n":1}' || true; } | ${ROWTAIL} tail --file - --format json | head -n 100000 | wc -l`,
    )
    expect({ status, lines: Number(stdout), stderr }).toEqual({
      status: 0,
      lines: 100_000,
      stderr: '',
    })
  })
})
