// Prebuilt native code, which is the first choice wherever it is installed and loads.
import { lazy } from '@rowtail/core/internal'
import libraries from '../libraries.cjs'

function optional<T>(name: string): () => T | undefined {
  return lazy(() => {
    try {
      return libraries.native(name) as T
    } catch {
      return undefined
    }
  })
}

interface Addon {
  /** It works on another thread. */
  compress(bytes: Uint8Array): Promise<Buffer>
  uncompressSync(bytes: Uint8Array): Buffer
}

export const nativeCrc: () => { crc32c(bytes: Uint8Array): number } | undefined =
  optional('@node-rs/crc32')

/** These take and give one block, after the size of its content. The addon's own frames are four times slower. */
export const nativeLz4: () => Addon | undefined = optional('lz4-napi')

export const nativeSnappy: () => Addon | undefined = optional('snappy')

/** Loading an addon takes as long as JavaScript does for about this many bytes. */
const WORTH_LOADING = 512 * 1024
let worked = 0

/** Counts work to do, and says whether there has been enough for an addon to pay. */
export function isWorthIt(bytes: number): boolean {
  return (worked += bytes) > WORTH_LOADING
}
