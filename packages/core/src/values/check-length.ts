import { RowtailError } from '../errors.js'

/** No function or cast makes a longer text or list, since one wrong count would fill the memory. */
const MAX_LENGTH = 2 ** 27

/** Call it with the length that a result would have, before that is built. */
export function checkLength(length: number): void {
  if (length > MAX_LENGTH)
    throw new RowtailError(
      'LIMIT_EXCEEDED',
      `the result would have a length of ${length}, over the limit of ${MAX_LENGTH}`,
    )
}

export function checkTotalLength(parts: readonly { readonly length: number }[], more = 0): void {
  checkLength(parts.reduce((sum, { length }) => sum + length, more))
}

export function joinTexts(parts: readonly string[], separator = ''): string {
  checkTotalLength(parts, separator.length * (parts.length - 1))
  return parts.join(separator)
}
