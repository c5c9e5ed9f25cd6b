/** Makes a value on first use, so that a codec that only decodes never plans to encode. */
export function lazy<T>(make: () => T): () => T {
  let made: { readonly value: T } | undefined
  return () => (made ??= { value: make() }).value
}
