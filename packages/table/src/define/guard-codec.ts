import type { Codec, DecodedMessage, Format, RecordContext } from '@rowtail/core'
import { formatFailure, lazy } from '@rowtail/core/internal'
import { originOf } from '../read/message-origin.js'

/** Someone else's codec may throw anything. That fails the one record, and not the read. */
export function guardCodec(codec: Codec, { changelog }: Format): Codec {
  const guard =
    <Args extends unknown[], Result>(call: (...args: Args) => Result) =>
    (...args: Args): Result => {
      try {
        return call(...args)
      } catch (error) {
        throw formatFailure(codec.format, error)
      }
    }
  const decodeMessage = (bytes: Uint8Array | null, record?: RecordContext): DecodedMessage => {
    const message = codec.decodeMessage(bytes, record)
    return changelog ? withOrigin(message) : message
  }
  return {
    ...codec,
    decode: guard(codec.decode),
    decodeMessage: guard(decodeMessage),
    encode: guard(codec.encode),
  }
}

/** Every message of a changelog has an origin, which is how the layers above know it for one. */
function withOrigin(message: DecodedMessage): DecodedMessage {
  const { changes, event, columns, schema } = message
  const origin = lazy(() => originOf(message) ?? {})
  return {
    changes,
    event,
    columns,
    schema,
    get metadata() {
      return message.metadata
    },
    get origin() {
      return origin()
    },
  }
}
