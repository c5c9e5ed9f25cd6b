import type { Codec } from '@rowtail/core'
import { formatFailure } from '@rowtail/core/internal'

/** Someone else's codec may throw anything. That fails the one record, and not the read. */
export function guardCodec(codec: Codec): Codec {
  const guard =
    <Args extends unknown[], Result>(call: (...args: Args) => Result) =>
    (...args: Args): Result => {
      try {
        return call(...args)
      } catch (error) {
        throw formatFailure(codec.format, error)
      }
    }
  return {
    ...codec,
    decode: guard(codec.decode),
    decodeMessage: guard(codec.decodeMessage),
    encode: guard(codec.encode),
  }
}
