import { expect, test } from 'vitest'
import { supervise } from '../../../scripts/fuzz/supervise.js'

const FAULTY = `
  const refusal = Object.assign(new Error('refused'), { name: 'RowtailError' })
  const cases = [
    () => 'a result',
    () => { throw refusal },
    () => null.property,
    () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0),
    () => { for (const held = []; ; ) held.push(new Array(100_000).fill(0.5)) },
    () => 'a result',
  ]
  export const targets = { faulty: () => ({ make: (_, index) => cases[index], run: (fault) => fault() }) }`

test('the fuzzer finds a foreign error, a hang and a full heap, and goes on after each', async () => {
  const { cases, accepted, findings } = await supervise({
    module: `data:text/javascript,${encodeURIComponent(FAULTY)}`,
    target: 'faulty',
    seed: 1,
    first: 0,
    count: 6,
    seconds: 50,
    caps: { caseSeconds: 2, heapMebibytes: 32, residentMebibytes: 1024 },
  })
  expect([cases, accepted]).toEqual([6, 2])
  expect(findings).toEqual([
    { index: 2, fault: expect.stringContaining('TypeError') },
    { index: 3, fault: 'it took over 2 s' },
    { index: 4, fault: expect.stringContaining('heap') },
  ])
})
