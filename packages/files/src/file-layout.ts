import type { KafkaRecord } from '@rowtail/core'
import type { EndFinder, Piece } from './cut-pieces.js'
import type { Guess } from './guess.js'

/** Something that a source has to say besides its records. */
export interface SourceEvent {
  readonly type: 'started' | 'disconnected' | 'reconnected' | 'overtaken' | 'notice' | 'corrupt'
  readonly message: string
}

/** A record from a file. A bare message has no place in Kafka, so its line says where it was. */
export interface FileRecord extends KafkaRecord {
  readonly line?: number
  /** Which block of an Avro container it is, counted from 1. */
  readonly block?: number
}

/** How the records of one kind of file are found. */
export interface FileLayout {
  readonly kind: 'capture' | 'kcat' | 'json' | 'csv' | 'lines' | 'message'
  readonly findEnd: EndFinder
  /** The messages in a piece, where it is bare messages, or else the whole record. */
  read(piece: Piece): readonly Uint8Array[] | KafkaRecord
  /** Is called after the last piece, to tell of what is missing. */
  finish?(): void
  /** What the file itself says of its format. */
  readonly guess?: Guess
  /** The names in its header row. */
  readonly names?: readonly string[] | undefined
}

export type Tell = (event: SourceEvent) => void

/** A message that has no place in Kafka. Its offset is its number in the file. */
export function bareRecord(
  topic: string,
  offset: bigint,
  value: Uint8Array | null,
  line: number,
): FileRecord {
  return {
    topic,
    partition: 0,
    offset,
    timestamp: -1,
    timestampType: 'NoTimestampType',
    leaderEpoch: null,
    key: null,
    value,
    headers: [],
    line,
  }
}
