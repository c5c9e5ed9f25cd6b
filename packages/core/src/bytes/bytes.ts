/** What encoders return: a `Buffer` on Node, which kafkajs takes as it is, else a `Uint8Array`. */
export type Bytes = typeof globalThis extends { Buffer: { alloc(size: number): infer B } }
  ? B
  : Uint8Array

/** Node's `Buffer`, where there is one. It is used for speed only, and its type needs no `@types/node`. */
export const NodeBuffer: (typeof globalThis extends { Buffer: infer B } ? B : never) | undefined =
  globalThis.Buffer

/** Memory that the caller fills completely. */
export function allocate(length: number): Bytes {
  return NodeBuffer ? NodeBuffer.allocUnsafe(length) : (new Uint8Array(length) as Bytes)
}

export function copyBytes(source: Uint8Array): Bytes {
  const copy = allocate(source.length)
  copy.set(source)
  return copy
}

export function toHex(bytes: Uint8Array, separator = ''): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join(separator)
}

/** Orders byte strings as unsigned bytes, shorter first. */
export function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const shared = Math.min(a.length, b.length)
  for (let i = 0; i < shared; i++) if (a[i] !== b[i]) return a[i]! - b[i]!
  return a.length - b.length
}

/** Sixteen bytes in a UUID's usual spelling. */
export function formatUuid(bytes: Uint8Array): string {
  return toHex(bytes).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-')
}
