import type { Codec, DecodedMessage, Format, RecordContext } from '@rowtail/core'
import { defaultOrigin, formatFailure, lazy, type Skimmer } from '@rowtail/core/internal'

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
  const guardSkimmer = (skimmer: Skimmer): Skimmer => ({
    rowIsMessage: skimmer.rowIsMessage,
    compile(request) {
      const skim = skimmer.compile(request)
      return skim && guard(skim)
    },
  })
  const decodeMessage = (bytes: Uint8Array | null, record?: RecordContext): DecodedMessage => {
    const message = codec.decodeMessage(bytes, record)
    return changelog && !('origin' in message) ? withDefaultOrigin(message) : message
  }
  return {
    ...codec,
    decode: guard(codec.decode),
    decodeMessage: guard(decodeMessage),
    encode: guard(codec.encode),
    skimmer: codec.skimmer && guardSkimmer(codec.skimmer),
  }
}

/** Every message of a changelog has an origin, which is how the layers above know it for one. */
function withDefaultOrigin(message: DecodedMessage): DecodedMessage {
  const { changes, event, columns } = message
  const origin = lazy(() => defaultOrigin(message.metadata))
  return {
    changes,
    event,
    columns,
    get metadata() {
      return message.metadata
    },
    get origin() {
      return origin()
    },
  }
}
