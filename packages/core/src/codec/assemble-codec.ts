import { type Bytes, copyBytes } from '../bytes/bytes.js'
import { RowtailError } from '../errors.js'
import { checkMessageSize } from '../limits.js'
import { parseColumns } from '../types/parse-columns.js'
import type { Column } from '../types/sql-type.js'
import { checkRow } from '../values/check-input.js'
import { type NumberMode, numberModeOf } from '../values/exact-number.js'
import { showValue } from '../values/value-error.js'
import type { Change, ChangeInput, Row, RowKind } from '../values/value.js'
import type { ChangeOrigin } from './change-origin.js'
import type {
  Codec,
  CodecOptions,
  DecodedMessage,
  MessageEvent,
  MessageSchema,
  RecordContext,
} from './codec.js'
import { noteSkippedMessage, NoticeQueue } from './notice.js'
import { type WriteSettings, writeSettingsOf } from './write-settings.js'

/** What every codec starts from. */
export interface CodecContext {
  readonly format: string
  readonly columns: readonly Column[] | undefined
  readonly notices: NoticeQueue | undefined
  readonly numberMode: NumberMode | undefined
  readonly write: WriteSettings
}

export const NO_METADATA: Row = Object.freeze({})
export const TOMBSTONE: MessageEvent = Object.freeze({ type: 'tombstone' })

export function codecContext(format: string, options: CodecOptions): CodecContext {
  const { columns, onNotice } = options
  return {
    format,
    columns: columns === undefined ? undefined : parseColumns(columns),
    notices: onNotice && new NoticeQueue(onNotice),
    numberMode: numberModeOf(options),
    write: writeSettingsOf(options),
  }
}

export type Decoder<T> = (bytes: Uint8Array | null, record?: RecordContext) => T

/** What someone else's format threw, as the failure of one record. */
export function formatFailure(format: string, error: unknown): RowtailError {
  if (error instanceof RowtailError) return error
  const thrown = error instanceof Error ? `${error.name}: ${error.message}` : showValue(error)
  return new RowtailError('MALFORMED_MESSAGE', `the ${format} format threw ${thrown}`, {
    cause: error,
  })
}

/** Whether `ignore-parse-errors` covers an error. A limit is never ignored. */
export function isParseError(error: unknown): error is RowtailError {
  if (!(error instanceof RowtailError)) return false
  const { code } = error
  return code === 'MALFORMED_MESSAGE' || code === 'INVALID_VALUE' || code === 'MISSING_FIELD'
}

/**
 * Wraps a decoder in what all formats share: the size limit, the delivery of notices and, for a
 * format that has it, `ignore-parse-errors`, under which a failed message gives `skipped()`.
 */
export function guardDecoder<T>(
  { format, notices }: CodecContext,
  ignoreParseErrors: boolean | undefined,
  decode: Decoder<T>,
  skipped: () => T,
): Decoder<T> {
  const recover = (error: unknown): T => {
    notices?.clear()
    if (ignoreParseErrors === undefined || !isParseError(error)) throw error
    if (!ignoreParseErrors) {
      throw error.option ? error : error.with({ option: `${format}.ignore-parse-errors` })
    }
    noteSkippedMessage(notices?.about(), error)
    return skipped()
  }
  return (bytes, record) => {
    if (bytes instanceof Uint8Array) checkMessageSize(bytes.length)
    else if (bytes != null)
      throw new TypeError(`decode takes bytes or null, not ${showValue(bytes)}`)
    let result: T
    try {
      result = decode(bytes ?? null, record)
    } catch (error) {
      result = recover(error)
    }
    notices?.flush()
    return result
  }
}

/** What sets apart a format whose messages hold nothing but rows. */
export interface CodecParts<Encoded> {
  readonly decode: Decoder<Change[]>
  /** The change has been checked, but not its values. */
  readonly encode: (change: ChangeInput) => Encoded
  /** For a format that has this option. */
  readonly ignoreParseErrors?: boolean | undefined
  /** The columns of its rows, where they are known without being declared. A function gives the last message's. */
  readonly columns?: readonly Column[] | undefined | (() => readonly Column[] | undefined)
}

export function assembleCodec<Encoded extends Bytes | null>(
  context: CodecContext,
  { decode: read, encode, ignoreParseErrors, columns = context.columns }: CodecParts<Encoded>,
): Omit<Codec, 'encode'> & { encode(this: void, change: ChangeInput): Encoded } {
  const decode = guardDecoder(context, ignoreParseErrors, read, () => [])
  return {
    format: context.format,
    columns: context.columns,
    decode,
    decodeMessage: (bytes, record?: RecordContext) => ({
      changes: decode(bytes, record),
      event: bytes == null ? TOMBSTONE : undefined,
      columns: typeof columns === 'function' ? columns() : columns,
      metadata: NO_METADATA,
    }),
    encode(change) {
      checkChange(change)
      const bytes = encode(change)
      checkMessageSize(bytes?.length ?? 0)
      return bytes
    },
  }
}

/** How a CDC format reads what its messages say besides their rows. */
export interface MetadataReader {
  metadata(bytes: Uint8Array): Row
  origin(bytes: Uint8Array): ChangeOrigin | undefined
}

/** A message whose metadata and origin are read only if someone asks for them, from a copy of its bytes. */
export class LazyMessage implements DecodedMessage {
  readonly changes: Change[]
  readonly event: MessageEvent | undefined
  readonly columns: readonly Column[] | undefined
  readonly schema: MessageSchema | undefined
  readonly #bytes: Uint8Array | null
  readonly #reader: MetadataReader
  #metadata: Row | undefined
  #origin: ChangeOrigin | undefined

  constructor(
    changes: Change[],
    event: MessageEvent | undefined,
    columns: readonly Column[] | undefined,
    bytes: Uint8Array | null,
    reader: MetadataReader,
    schema?: MessageSchema,
  ) {
    this.changes = changes
    this.event = event
    this.columns = columns
    this.schema = schema
    this.#bytes = bytes && copyBytes(bytes)
    this.#reader = reader
  }

  get metadata(): Row {
    this.#metadata ??= this.#bytes ? this.#reader.metadata(this.#bytes) : NO_METADATA
    return this.#metadata
  }

  get origin(): ChangeOrigin | undefined {
    this.#origin ??= this.#bytes ? this.#reader.origin(this.#bytes) : {}
    return this.#origin
  }
}

/** Whether a codec reads at least one row from a message. */
export function givesRows({ decode }: Codec, bytes: Uint8Array): boolean {
  try {
    return decode(bytes).length > 0
  } catch (error) {
    if (error instanceof RowtailError) return false
    throw error
  }
}

/** Checks the argument of `encode`, and gives its kind. */
export function checkChange(change: ChangeInput): RowKind {
  const { kind = '+I', row } = checkRow(change) as ChangeInput
  if (row === undefined) {
    throw new RowtailError('INVALID_VALUE', 'encode takes a change, and this has no row', {
      hint: "Pass { kind: '+I', row }.",
    })
  }
  checkRow(row)
  if (kind === '+I' || kind === '-U' || kind === '+U' || kind === '-D') return kind
  throw new RowtailError('INVALID_VALUE', `a kind is +I, -U, +U or -D, not ${showValue(kind)}`)
}
