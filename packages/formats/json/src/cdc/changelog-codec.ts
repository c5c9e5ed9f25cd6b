import type {
  Change,
  ChangelogCodec,
  ChangelogOptions,
  Column,
  DecodedMessage,
  Envelope,
  MessageEvent,
  OptionDeclarations,
  Value,
} from '@rowtail/core'
import {
  changelogOptions,
  checkChange,
  type CodecContext,
  formatEpochMillis,
  guardDecoder,
  lazy,
  LazyMessage,
  type MetadataReader,
  type Operation,
  operationOf,
  TOMBSTONE,
} from '@rowtail/core/internal'
import { type CommonJsonOptions, commonJsonOptions, writeSettings } from '../options.js'
import { openMessage } from '../read/open-message.js'
import type { Reader } from '../read/reader.js'
import { JsonScanner } from '../read/scanner.js'
import { JsonWriter } from '../write/json-writer.js'
import { compileRowWriter, type Writer } from '../write/write-value.js'

/** The options that the four JSON CDC formats share. */
export interface ChangelogJsonOptions extends CommonJsonOptions, ChangelogOptions {}

export const changelogJsonOptions: OptionDeclarations<ChangelogJsonOptions> = {
  ...commonJsonOptions,
  ...changelogOptions,
}

/** What one envelope holds. */
export interface Contents {
  readonly changes: Change[]
  readonly event?: MessageEvent | undefined
  readonly columns?: readonly Column[] | undefined
}

/** What sets one producer's format apart. */
export interface Dialect extends MetadataReader {
  readonly read: Reader<Contents>
  /** What Flink writes around the row of an insert, and of a delete. */
  readonly frames: Readonly<Record<'insert' | 'delete', readonly [before: string, after: string]>>
  /** Writes further members after the frame's last, each with its comma. */
  writeMetadata?(writer: JsonWriter, metadata: Readonly<Record<string, unknown>>): void
  /** Throws if the options rule out Flink's form. */
  checkEncode?(): void
  writeEnvelope(
    writer: JsonWriter,
    envelope: Envelope,
    operation: Operation,
    writeRow: Writer,
  ): void
}

/** Builds a codec from a dialect. */
export function changelogCodec(
  context: CodecContext,
  options: ChangelogJsonOptions,
  dialect: Dialect,
): ChangelogCodec {
  const { format, columns, notices } = context
  const scanner = new JsonScanner(context.numberMode)
  const writer = new JsonWriter('flink')
  const rowWriter = lazy(() => compileRowWriter(columns, writeSettings(context, options)))

  function readMessage(bytes: Uint8Array | null): Contents {
    if (bytes === null || bytes.length === 0) return { changes: [], event: TOMBSTONE }
    openMessage(scanner, bytes)
    let contents = dialect.read(scanner)
    for (scanner.skipSpace(); scanner.position < scanner.end; scanner.skipSpace()) {
      const { changes, event } = dialect.read(scanner)
      for (const change of changes) contents.changes.push(change)
      contents = { changes: contents.changes, event: contents.event ?? event }
      notices?.about()(
        'SEVERAL_ROWS',
        'the message holds several JSON values',
        'reads only the first',
      )
    }
    return contents
  }

  const read = guardDecoder(context, options.ignoreParseErrors, readMessage, (): Contents => ({
    changes: [],
  }))
  return {
    format,
    columns,
    decode: (bytes) => read(bytes).changes,
    decodeMessage(bytes): DecodedMessage {
      const { changes, event, columns: described } = read(bytes)
      const readable = changes.length > 0 || (event && event !== TOMBSTONE)
      return new LazyMessage(changes, event, columns ?? described, readable ? bytes : null, dialect)
    },
    encode(change) {
      dialect.checkEncode?.()
      const [before, after] =
        dialect.frames[checkChange(change).startsWith('+') ? 'insert' : 'delete']
      return writer.message((_, row) => {
        writer.ascii(before)
        rowWriter()(writer, row)
        writer.ascii(after.slice(0, -1))
        if (change.metadata) dialect.writeMetadata?.(writer, change.metadata)
        writer.byte(125)
      }, change.row)
    },
    encodeEnvelope: (envelope) =>
      writer.message(
        () => dialect.writeEnvelope(writer, envelope, operationOf(envelope), rowWriter()),
        envelope,
      ),
  }
}

/** A count of milliseconds from an envelope, as TIMESTAMP_LTZ(3). */
export function instantOf(millis: Value | undefined, factor = 1): string | null {
  return typeof millis === 'bigint' ? formatEpochMillis(Number(millis) * factor) : null
}
