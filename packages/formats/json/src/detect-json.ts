// What the formats that are made of JSON share, to recognise a sample of their messages.
import type { Row, SampleMessage, Value } from '@rowtail/core'
import { isRow } from '@rowtail/core/internal'
import { quoteNonFinite } from './read/non-finite.js'
import { OPEN_OBJECT } from './read/scanner.js'
import { tryJson } from './read/try-json.js'

/** The JSON in a message, as the `json` format would read it, or `undefined` if it holds none. */
export function sampleJson(bytes: Uint8Array): Value | undefined {
  const value = tryJson(bytes)
  if (value !== undefined || bytes[0] !== OPEN_OBJECT) return value
  const quoted = quoteNonFinite(bytes)
  return quoted && tryJson(quoted)
}

/** A sample's objects and arrays. There are none unless they are a third of it, which leaves room for broken ones. */
export function jsonContainers(sample: readonly SampleMessage[]): Value[] {
  const containers = sample
    .map(({ value }) => value ?? null)
    .filter((value) => typeof value === 'object' && value !== null)
  return containers.length >= sample.length / 3 ? containers : []
}

/**
 * Whether a producer's envelopes are at least half of a sample's JSON. `isNeutral` passes the messages that
 * count for neither side, such as the same producer's heartbeats.
 */
export function isMostlyEnvelopes(
  sample: readonly SampleMessage[],
  isEnvelope: (message: Row) => boolean,
  isNeutral: (message: Value) => boolean = () => false,
): boolean {
  let envelopes = 0
  let others = 0
  for (const value of jsonContainers(sample)) {
    if (isRow(value) && isEnvelope(value)) envelopes++
    else if (!isNeutral(value)) others++
  }
  return envelopes > 0 && envelopes >= others
}

/** Whether an object has at least one of these members. */
export function hasAny(message: Row, ...names: readonly string[]): boolean {
  return names.some((name) => Object.hasOwn(message, name))
}

/** Whether an object has no members but these. */
export function hasOnly(message: Row, names: readonly string[]): boolean {
  return Object.keys(message).every((name) => names.includes(name))
}
