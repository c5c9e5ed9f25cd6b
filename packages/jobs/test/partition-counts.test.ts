import { expect, test, vi } from 'vitest'
import { cachePartitionCounts } from '../src/sink-writer.js'

test('a count is asked for once, and a failure is not remembered', async () => {
  const ask = vi.fn().mockRejectedValueOnce(new Error('no leader')).mockResolvedValue(3)
  const count = cachePartitionCounts(ask)
  await expect(count('t')).rejects.toThrow('no leader')
  expect([await count('t'), await count('t')]).toEqual([3, 3])
  expect(ask).toHaveBeenCalledTimes(2)
})
