import { encodeUtf8, readUtf8 } from '@rowtail/core'
import { findInvalidUtf8 } from '@rowtail/core/internal'

const STRING_OR_WORD = /"(?:[^"\\]+|\\[^])*"?|(?<=[:,[]\s{0,64})(NaN|-?Infinity)(?=\s*[,\]}])/g

/** JSON as Python writes it, with its bare `NaN` and `Infinity` in quotes, or `undefined` if it has none. */
export function quoteNonFinite(bytes: Uint8Array): Uint8Array | undefined {
  if (bytes.length > 1 << 22 || findInvalidUtf8(bytes, 0, bytes.length) < bytes.length)
    return undefined
  const text = readUtf8(bytes)
  if (!/NaN|Infinity/.test(text)) return undefined
  const quoted = text.replace(STRING_OR_WORD, (all, word?: string) => (word ? `"${word}"` : all))
  return quoted === text ? undefined : encodeUtf8(quoted)
}
