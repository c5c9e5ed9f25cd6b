import type { SchemaSource, Start, Stop } from '@rowtail/core'
import type { ReadControls, RecordStream } from './record-stream.js'

/** Which records to read. */
export interface Range {
  readonly from: Start
  /** Without a stop, the read follows. */
  readonly until?: Stop | undefined
  /** Merges a topic's backlog by time. */
  readonly byTime?: boolean | undefined
  /** Default: all. */
  readonly partitions?: readonly number[] | undefined
}

/** Somewhere that records come from. It can be read again and again. */
export interface Source {
  /** What is being read. */
  readonly title: string
  /** Where it comes from. */
  readonly origin: string
  /** The Avro schemas that come with the records, as in a capture. */
  readonly schemas?: SchemaSource | undefined
  read(range: Range, controls: ReadControls): RecordStream
}
