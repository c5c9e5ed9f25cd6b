import type { Bytes, Change, ChangeInput, MessageCodec, RecordContext, Row } from '@rowtail/core'

/** A codec whose schemas live in a registry. Once they are known, nothing in it is asynchronous. */
export interface RegistryCodec<R = Row> extends MessageCodec<R> {
  prepare(
    this: void,
    messages: Iterable<Uint8Array | null>,
    record: RecordContext | undefined,
  ): Promise<void> | undefined
  prepare(this: void, messages: Iterable<Uint8Array | null>): Promise<void> | undefined
  prepareEncode(this: void): Promise<void>
  /** `prepare` and `decode` in one. */
  decodeAsync(this: void, bytes: Uint8Array | null): Promise<Change<R>[]>
  /** `prepareEncode` and `encode` in one. */
  encodeAsync(this: void, change: ChangeInput<R>): Promise<Bytes>
}
