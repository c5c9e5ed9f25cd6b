import { RowtailError, type Value } from '@rowtail/core'
import { openMessage } from './open-message.js'
import { readUntyped } from './read-untyped.js'
import { JsonScanner } from './scanner.js'

const scanner = new JsonScanner()

/** The first JSON value of a message, or `undefined` if it does not start with one. */
export function tryJson(bytes: Uint8Array): Value | undefined {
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
