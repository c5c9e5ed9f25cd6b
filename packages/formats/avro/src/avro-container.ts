import {
  type Codec,
  type CodecOptions,
  type Columns,
  type DecodedMessage,
  type Format,
  type RowOf,
} from '@rowtail/core'
import {
  codecContext,
  guardDecoder,
  holdsForMost,
  NO_METADATA,
  optionError,
  resolveOptions,
  TOMBSTONE,
} from '@rowtail/core/internal'
import { isContainer } from './read/container-layout.js'
import { containerReader } from './read/container.js'

const FORMAT = 'avro-container'

/** A codec for messages that are Avro container files, which hold their own schema. It does not write. */
export function avroContainer<const C extends Columns | undefined = undefined>(
  given: CodecOptions<C> = {},
): Codec<RowOf<C>> {
  resolveOptions(FORMAT, {}, given)
  const context = codecContext(FORMAT, given)
  const read = containerReader(context.columns, context.notices)
  const none = (): DecodedMessage => ({
    changes: [],
    event: TOMBSTONE,
    columns: context.columns,
    metadata: NO_METADATA,
  })
  const decodeMessage = guardDecoder<DecodedMessage>(
    context,
    undefined,
    (bytes) => {
      if (!bytes) return none()
      const { rows, columns } = read(bytes)
      return {
        changes: rows.map((row) => ({ kind: '+I', row })),
        event: undefined,
        columns,
        metadata: NO_METADATA,
      }
    },
    none,
  )
  const codec: Codec = {
    format: FORMAT,
    columns: context.columns,
    decode: (bytes) => decodeMessage(bytes).changes,
    decodeMessage,
    encode() {
      throw optionError('format', `the ${FORMAT} format cannot write`, "Use 'avro'.")
    },
  }
  return codec as Codec<RowOf<C>>
}

/** The `avro-container` format, for a table. */
export const avroContainerFormat: Format = {
  name: FORMAT,
  changelog: false,
  options: {},
  metadata: {},
  create: avroContainer,
  syntax: 'binary',
  typing: 'schema',
  detect: (sample) => holdsForMost(sample, ({ bytes }) => isContainer(bytes)),
}
