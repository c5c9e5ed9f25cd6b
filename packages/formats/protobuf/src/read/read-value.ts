// What a Kafka value of the `protobuf` format may be: a bare message, one in AWS Glue's framing, or messages
// that each follow their length, as `writeDelimitedTo` and ClickHouse write them.
import { type Change, type Column, RowtailError } from '@rowtail/core'
import { type CodecContext, glueBody, lazy } from '@rowtail/core/internal'
import { compileProtoReader, type RowReader } from '../message-codec.js'
import type { ProtobufOptions } from '../options.js'
import type { Message } from '../schema/model.js'
import { explains, lengthPrefixedPieces } from './explains.js'
import { readNumbered } from './read-numbered.js'
import { WireCursor } from './wire-cursor.js'

/** The rows of one value, and the columns that they have. */
export interface ValueRows {
  readonly changes: Change[]
  readonly columns: readonly Column[] | undefined
}

const cursor = new WireCursor()

/** No message starts as a registry's framing does, since no field has the number 0. */
function refuseFraming(bytes: Uint8Array): void {
  if (bytes[0] === 0)
    throw new RowtailError('MALFORMED_MESSAGE', "it starts as a registry's framing does", {
      position: 0,
      hint: "Try the format 'protobuf-confluent'.",
    })
}

/** Reads a value by its field numbers. */
export function readWithoutSchema(bytes: Uint8Array): ValueRows {
  refuseFraming(bytes)
  const glued = glueBody(bytes)
  cursor.load(glued ?? bytes)
  // Glue's index of the message says nothing without the schema.
  if (glued) cursor.varint()
  return { changes: [{ kind: '+I', row: readNumbered(cursor, cursor.end) }], columns: undefined }
}

export function compileValueReader(
  message: Message,
  context: CodecContext,
  options: ProtobufOptions,
): (bytes: Uint8Array) => ValueRows {
  const notify = context.notices?.about()
  const chosen = compileProtoReader(message, context, options)
  const others = new Map<Message, RowReader>()
  const rowAt = (reader: RowReader, bytes: Uint8Array, start: number): ValueRows => ({
    changes: [{ kind: '+I', row: reader.read(bytes, start) }],
    columns: reader.columns,
  })
  // Glue numbers all the messages of a file, nested ones and those of maps too, in the order of their full names.
  const inGluesOrder = lazy(() => message.inFile().toSorted((a, b) => (a.name < b.name ? -1 : 1)))

  function readGlued(body: Uint8Array): ValueRows {
    cursor.load(body)
    const index = cursor.varint()
    const start = cursor.position
    const written = options.ignoreGlueIndex ? message : inGluesOrder()[index]
    if (written === message) return rowAt(chosen, body, start)
    const fitsOnlyChosen =
      written && !explains(written, body, start) && explains(message, body, start)
    if (!written || fitsOnlyChosen) {
      notify?.(
        'FRAMING',
        `Glue's framing names message number ${index}, which in this schema is none that the bytes fit, so it was read as ${message.name}; the producer's file may be another`,
      )
      return rowAt(chosen, body, start)
    }
    const found = `Glue's framing says that the message is a ${written.name}, not a ${message.name}`
    const hint = "If the schema is not the producer's whole file, set 'protobuf.ignore-glue-index'."
    if (context.columns) throw new RowtailError('MALFORMED_MESSAGE', found, { hint })
    notify?.('FRAMING', `${found}, and it was read as that`)
    if (!others.has(written)) others.set(written, compileProtoReader(written, context, options))
    return rowAt(others.get(written)!, body, start)
  }

  /** Lengths are believed only if they explain every byte, and the plain reading does not. */
  function readPrefixed(bytes: Uint8Array): ValueRows | undefined {
    const pieces = lengthPrefixedPieces(bytes)
    if (!pieces || explains(message, bytes, 0)) return undefined
    const hasFields = pieces.some(([start, end]) => end > start)
    if (!hasFields || !pieces.every(([start, end]) => explains(message, bytes, start, end)))
      return undefined
    notify?.('UNWRAPPED', 'the message has its length in front', 'fails on it or misreads it')
    return {
      changes: pieces.map(([start, end]) => ({ kind: '+I', row: chosen.read(bytes, start, end) })),
      columns: chosen.columns,
    }
  }

  return (bytes) => {
    refuseFraming(bytes)
    // A length of 3 is also Glue's first byte, so lengths are tried first.
    const prefixed = readPrefixed(bytes)
    if (prefixed) return prefixed
    const glued = glueBody(bytes)
    return glued ? readGlued(glued) : rowAt(chosen, bytes, 0)
  }
}
