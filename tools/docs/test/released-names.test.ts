// This is no snapshot, so `vitest -u` cannot accept a removal. Keep the old name as a deprecated alias.
import { expect, test } from 'vitest'
import { namesIn, releasedNames } from '../src/released/record.js'
import { fromRoot } from './paths.js'

test('every released export, member, command, flag, format and option is still there', () => {
  const released = releasedNames()
  const current = new Set(namesIn(fromRoot()))
  expect(released).toContain('rowtail tail -t is --topic')
  expect(released.filter((name) => !current.has(name))).toEqual([])
})
