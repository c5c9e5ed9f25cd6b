import { countCharacters, reverseCharacters, sliceCharacters } from '@rowtail/core/internal'
import fc from 'fast-check'
import { expect, test } from 'vitest'

const texts = fc.string({ unit: fc.constantFrom('a', '订', '🎁', '\ud83c', '\udf81') })

test('characters are counted, cut and reversed as a list of them is', () => {
  fc.assert(
    fc.property(texts, fc.nat(12), fc.nat(12), (text, start, count) => {
      const list = [...text]
      expect(countCharacters(text)).toBe(list.length)
      expect(sliceCharacters(text, start, count)).toBe(list.slice(start, start + count).join(''))
      expect(reverseCharacters(text)).toBe(list.toReversed().join(''))
    }),
    { seed: 1 },
  )
  const long = 'a🎁订'.repeat(50_000)
  expect(reverseCharacters(long)).toBe('订🎁a'.repeat(50_000))
})
