import type { Change } from '../values/value.js'
import type { Codec, DecodedMessage, RecordContext } from './codec.js'

/** What is wanted of a message, where that is less than its whole row. */
export interface SkimRequest {
  /** The fields to decode. */
  readonly fields: readonly string[]
  /** Whether the whole row is wanted as JSON text. */
  readonly json: boolean
}

/** A change whose row may have only the fields that were asked for. */
export interface SkimmedChange extends Change {
  /** What `stringify` would make of the whole row. The bytes last until the next message. */
  readonly json?: Uint8Array | undefined
}

/** Like `decodeMessage`, with the same failures and notices, but its changes may be skimmed. */
export type Skim = (bytes: Uint8Array | null, record: RecordContext) => DecodedMessage

/** A quicker way through a codec's messages, for a reader that needs less than whole rows. */
export interface Skimmer {
  /**
   * Whether a row is its message's JSON object as it stands. Then a search may rule a message out by its
   * bytes, and a line of JSON is written as it is.
   */
  readonly rowIsMessage: boolean
  /** Gives `undefined` for a request that it has no quicker way for. */
  compile(request: SkimRequest): Skim | undefined
}

const SKIMMER = Symbol('skimmer')

/**
 * Gives a codec its skimmer. Only Rowtail's own codecs have one: a plugin may wrap such a codec and decode
 * differently, so a table never skims a plugin's messages.
 */
export function withSkimmer<C extends Codec>(codec: C, skimmer: Skimmer | undefined): C {
  return Object.defineProperty(codec, SKIMMER, { value: skimmer })
}

export function codecSkimmer(codec: Codec): Skimmer | undefined {
  return (codec as { [SKIMMER]?: Skimmer })[SKIMMER]
}
