import { encodeUtf8, type KafkaRecord, limits, RowtailError } from '@rowtail/core'
import {
  findInvalidUtf8,
  glueBody,
  inflateMessage,
  inflatesTooFar,
  isGlue,
  wrongCall,
} from '@rowtail/core/internal'

/** A value with what stood around it taken off, and the name of that. */
export interface Unwrapped {
  readonly record: KafkaRecord
  readonly wrapping: string
}

export function compressionOf(bytes: Uint8Array | null): 'gzip' | 'zstd' | undefined {
  if (bytes?.[0] === 0x1f) return bytes[1] === 0x8b && bytes[2] === 8 ? 'gzip' : undefined
  return bytes?.[0] === 0x28 && bytes[1] === 0xb5 && bytes[2] === 0x2f && bytes[3] === 0xfd
    ? 'zstd'
    : undefined
}

export function readsText(format: string): boolean {
  return /(?:json|csv|raw|inlong|cloudevents)$/.test(format)
}

let zstd: typeof import('@rowtail/kafka/internal') | undefined

/** The Kafka client has the decompressor, and a read of a file seldom needs either. */
export async function loadZstd(): Promise<void> {
  await (zstd ??= await import('@rowtail/kafka/internal')).loadZstd()
}

/** Awaited before a batch is unwrapped. */
export function prepareUnwrap(batch: readonly KafkaRecord[]): Promise<void> | undefined {
  return batch.some(({ value }) => compressionOf(value) === 'zstd') ? loadZstd() : undefined
}

export function inflateZstd(bytes: Uint8Array, limit: number): Uint8Array | undefined {
  try {
    return zstd!.decompressZstd(bytes, limit)
  } catch (cause) {
    throw new RowtailError('MALFORMED_MESSAGE', (cause as Error).message, { cause })
  }
}

/**
 * Takes compression off a value. For a format of text, it also takes off Glue's framing and a code page.
 * With `keepsBytes`, the code page is all that comes off.
 */
export function valueUnwrapper(
  encoding: string | undefined,
  keepsBytes: () => boolean,
): (record: KafkaRecord, isText: boolean) => Unwrapped | undefined {
  const decoder = decoderFor(encoding)
  const isForeign = (bytes: Uint8Array): boolean =>
    decoder!.encoding.startsWith('utf-16')
      ? bytes.includes(0)
      : bytes[0] !== 0 && findInvalidUtf8(bytes, 0, bytes.length) < bytes.length
  function transcode(bytes: Uint8Array): Uint8Array | undefined {
    try {
      return isForeign(bytes) ? encodeUtf8(decoder!.decode(bytes)) : undefined
    } catch (cause) {
      throw new RowtailError(
        'MALFORMED_MESSAGE',
        `the text is neither UTF-8 nor ${decoder!.encoding}`,
        { cause },
      )
    }
  }
  return (record, isText) => {
    const { value: given } = record
    const compression = compressionOf(given)
    if (!given || (!compression && !decoder && given[0] !== 3)) return undefined
    if (keepsBytes() && (compression || isGlue(given))) return undefined
    let [value, wrapping]: [Uint8Array | undefined, string | undefined] = [given, compression]
    if (compression)
      value =
        compression === 'gzip'
          ? inflateMessage('gzip', given)
          : inflateZstd(given, limits.messageBytes)
    else if (isText && isGlue(given) && (given[1] === 5 || given[18] === 123))
      [value, wrapping] = [glueBody(given), "AWS Glue's framing"]
    if (!value) throw inflatesTooFar('zstd')
    const text = isText && decoder ? transcode(value) : undefined
    if (text) wrapping = wrapping ? `${wrapping} and ${decoder!.encoding}` : decoder!.encoding
    return wrapping === undefined
      ? undefined
      : { record: { ...record, value: text ?? value }, wrapping }
  }
}

function decoderFor(encoding: string | undefined): InstanceType<typeof TextDecoder> | undefined {
  try {
    const decoder = encoding === undefined ? undefined : new TextDecoder(encoding, { fatal: true })
    return decoder?.encoding === 'utf-8' ? undefined : decoder
  } catch {
    throw wrongCall(`there is no encoding '${encoding}'`)
  }
}
