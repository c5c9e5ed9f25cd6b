import { parseStart, parseStop } from '@rowtail/reader/internal'
import { expect, test } from 'vitest'
import { rowtail } from './run.js'

const now = Date.parse('2024-03-01T12:00:00Z')
const at = (text) => ({ at: 'timestamp', timestamp: Date.parse(text) })

test.each([
  ['EARLIEST', { at: 'earliest' }],
  ['15m', at('2024-03-01T11:45:00Z')],
  ['2024-02-01', at('2024-02-01T00:00:00Z')],
  ['2024-02-01 08:00', at('2024-02-01T08:00:00Z')],
  ['2024-02-01T08:00:00+08:00', at('2024-02-01T00:00:00Z')],
  ['1706745600000', at('2024-02-01T00:00:00Z')],
  [
    '0:42,1:300',
    {
      at: 'offsets',
      offsets: new Map([
        [0, 42n],
        [1, 300n],
      ]),
    },
  ],
])('--from %s', (text, start) => {
  expect(parseStart(text, now)).toEqual(start)
})

test('--until takes the same points', () => {
  expect(parseStop('end')).toEqual({ at: 'end' })
  expect(parseStop('1h', now)).toEqual(at('2024-03-01T11:00:00Z'))
})

test.each([
  [['tail'], 'no topic'],
  [['tail', 'orders'], 'Add -b'],
  [['tial'], 'Did you mean tail?'],
  [['tail', 'orders', '-b', '127.0.0.1:1', '--from', 'erliest'], "Did you mean 'earliest'?"],
  [['tail', 'orders', '-b', '127.0.0.1:1', '--from', '42'], '0:42'],
  [
    ['tail', 'orders', '-b', '127.0.0.1:1', '--from', 'latest', '--last', '1'],
    'cannot be used with',
  ],
  [['tail', 'orders', '-b', '127.0.0.1:1', '--format', 'jsn'], "Did you mean 'json'?"],
  [['tail', 'orders', '-b', '127.0.0.1:1', '--columns', 'id BIGNT'], "Did you mean 'BIGINT'?"],
])('%j is a wrong call', (args, message) => {
  expect(rowtail(args)).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(message),
  })
})

test('without a terminal, the demo prints rows and exits', () => {
  const { status, lines, stderr } = rowtail(['demo', '--no-broker'])
  expect(status).toBe(0)
  expect(lines).toHaveLength(39)
  expect(lines[0].headers.map(({ key }) => key)).toEqual(['app', 'trace'])
  expect(stderr).toMatch(/in process[^]*column total/)
})
