import { PassThrough } from 'node:stream'
import { expect, test, vi } from 'vitest'
import { Prompt } from '../src/screen/terminal/prompt.js'
import { readKeys } from '../src/screen/terminal/read-keys.js'

const words = () => ['id', 'customer', 'customer.city', 'customer.code', '`order date`']

test.each([
  ['one two', '^A Delete → X', 'nXe two'],
  ['one two', 'Alt-b ^K ^A ^Y', 'twoone '],
  ['one a.b', '^W', 'one '],
  ['one a.b', 'Alt-Backspace', 'one a.'],
  ['one two', '← ^U ^E !', 'o!'],
  ['a🎁e\u0301', 'Backspace Backspace', 'a'],
  ['draft', '↑ ↑ ↑', 'first'],
  ['draft', '↑ ↓', 'draft'],
  ['id = 1 AND CU', 'Tab . Tab i Tab', 'id = 1 AND customer.city'],
  ['ord', 'Tab', '`order date`'],
  ['nothing', 'Tab', 'nothing'],
])('%j after %s', (text, keys, result) => {
  const prompt = new Prompt({ label: '/', example: '', text, history: ['first', 'second'], words })
  for (const key of keys.split(' ')) prompt.press(key)
  expect(prompt.text).toBe(result)
})

test.each([
  [false, ['j\x1b[A\r\x7f\x1b[3~\x15'], ['j', '↑', 'Enter', 'Backspace', 'Delete', '^U']],
  [false, ['\x1b'], ['Esc']],
  [false, ['\x1b\x1bb'], ['Esc', 'Esc', 'b']],
  [true, ['\x1bb\x1b[1;5C'], ['Alt-b', 'Alt-f']],
  [false, ['\x1b[200~a\rq', 'q\x03\x1b[201~j'], [{ paste: 'a\rqq\x03' }, 'j']],
  [true, ['a = 1\rAND q'], [{ paste: 'a = 1\rAND q' }]],
  [true, ['a\r'], ['a', 'Enter']],
])('while typing is %s, %j', async (typing, chunks, expected) => {
  const [input, got] = [new PassThrough(), []]
  const stop = readKeys(
    input,
    { typing, press: (key) => void got.push(key), paste: (paste) => got.push({ paste }) },
    () => {},
  )
  for (const chunk of chunks) input.write(chunk)
  await vi.waitFor(() => expect(got).toEqual(expected))
  stop()
})
