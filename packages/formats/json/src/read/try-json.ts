import { RowtailError, type Value } from '@rowtail/core'
import type { NumberMode } from '@rowtail/core/internal'
import { openMessage } from './open-message.js'
import { readUntyped } from './read-untyped.js'
import { JsonScanner } from './scanner.js'

const scanners = new Map<NumberMode | undefined, JsonScanner>()

/** The first JSON value of a message, or `undefined` if it does not start with one. */
export function tryJson(bytes: Uint8Array, numberMode?: NumberMode): Value | undefined {
  if (!scanners.has(numberMode)) scanners.set(numberMode, new JsonScanner(numberMode))
  const scanner = scanners.get(numberMode)!
  try {
    openMessage(scanner, bytes)
    const value = readUntyped(scanner, 0)
    const next = scanner.skipSpace()
    return scanner.position === scanner.end || (typeof value === 'object' && (next | 32) === 123)
      ? value
      : undefined
  } catch (error) {
    if (error instanceof RowtailError) return undefined
    throw error
  }
}
