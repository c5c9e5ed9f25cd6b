// What a format says of itself. The layers above ask these, and never go by a format's name.
import type { Header } from '../record.js'
import type { Value } from '../values/value.js'

/** What a format is like. Every member is optional, and a format that has none still reads and writes. */
export interface FormatTraits {
  /**
   * What a message is made of.
   *
   * - `text` is any text, so `--encoding` applies to it, and a file holds one message a line.
   * - `json` is text too. A file may hold it indented or in an array, and a keyed `null` is a tombstone.
   * - `csv` is text too. A file may have a header row.
   * - `raw` is one value, as text or bytes. Where it is asked for, no compression is taken off it.
   * - `binary` is never transcoded, and a file holds one message.
   */
  readonly syntax?: 'text' | 'json' | 'csv' | 'raw' | 'binary'
  /** For a format with a schema registry: the type of the schemas that it reads, such as `AVRO`. */
  readonly schemaType?: string
  /** Whether a message's fields have no names of their own, but take those of the declared columns. */
  readonly needsColumns?: boolean
  /**
   * Where `infer` finds the types. By default it goes by the values, wherever a message describes none.
   *
   * - `text` says that numbers and booleans are written as strings too.
   * - `schema` says that a schema describes every field, so a sample's values add nothing.
   * - `strict-schema` also says that a column must have just the type that its schema gives.
   */
  readonly typing?: 'text' | 'schema' | 'strict-schema'
  /** A topic whose keys and values are always in this format. */
  readonly ownTopic?: string
  /** Says whether a sample of a topic's values is in this format. `true` is a sure match. */
  detect?(this: void, sample: readonly SampleMessage[]): Detection | boolean | undefined
}

/** One value of a topic, for `detect` to look at. It is never empty, and any compression is taken off. */
export interface SampleMessage {
  readonly topic: string
  readonly headers: readonly Header[]
  readonly bytes: Uint8Array
  /** Its content, where it is JSON. For a format with a registry, it is the row that its schema gives. */
  readonly value: Value | undefined
}

/** What `detect` has found. */
export interface Detection {
  /**
   * - `sure`, the default: the messages have this format's own marks.
   * - `fits`: it can read them, and is chosen unless another format is sure.
   * - `possible`: it is not chosen, and its `hint` is shown if no format is.
   */
  readonly match?: 'sure' | 'fits' | 'possible'
  /** The options to read them with, each with the format's name in front. */
  readonly options?: Readonly<Record<string, string>>
  /** The format and those options, in words. Default: the format's name. */
  readonly label?: string
  /** How to try the format, for a match that is only `possible`. */
  readonly hint?: string
}

/** Whether a format's messages are text, which may be in a code page. */
export function isTextFormat({ syntax }: FormatTraits): boolean {
  return syntax !== undefined && syntax !== 'binary'
}

/** Whether more than half of the items pass a test. */
export function holdsForMost<T>(items: readonly T[], test: (item: T) => boolean): boolean {
  return items.filter(test).length * 2 > items.length
}

const TAB = 0x09
const CARRIAGE_RETURN = 0x0d
const ESCAPE = 0x1b

/** Whether bytes hold a control character that neither text nor a terminal's colours have. */
export function looksBinary(bytes: Uint8Array): boolean {
  return bytes.some((byte) => byte < TAB || (byte > CARRIAGE_RETURN && byte < ESCAPE))
}
