import { readFileSync, writeFileSync } from 'node:fs'
import { declaredNames } from './declared-names.js'
import { exportedNames } from './exported-names.js'

const RECORD = new URL('../../released-names.txt', import.meta.url)

/** Every name that a user of this checkout can rely on. */
export function namesIn(root: string): string[] {
  return [...exportedNames(root), ...declaredNames(root)]
}

export function releasedNames(): string[] {
  return readFileSync(RECORD, 'utf8').split('\n').filter(Boolean)
}

/** Adds names to the record, and takes none away. It gives how many were new. */
export function addReleasedNames(names: readonly string[]): number {
  const before = releasedNames()
  const after = [...new Set([...before, ...names])].sort()
  writeFileSync(RECORD, `${after.join('\n')}\n`)
  return after.length - before.length
}
