import { encodeUtf8, type KafkaRecord, limits, RowtailError } from '@rowtail/core'
import {
  findInvalidUtf8,
  glueBody,
  inflateMessage,
  inflatesTooFar,
  isGlue,
  wrongCall,
} from '@rowtail/core/internal'
import { type StrictDecoder, strictDecoder } from '@rowtail/files/internal'
import { OPEN_OBJECT } from '@rowtail/json/internal'

/** A record whose value has had what stood around it taken off, and the name of that. */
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

/** What may be taken off a topic's values. */
export interface UnwrapOptions {
  /** Whether the values are text, so that Glue's framing and a code page come off too. */
  readonly isText: boolean
  /** The code page of a text that is not UTF-8. */
  readonly encoding: string | undefined
  /** Whether a compressed or framed value is wanted as it is. */
  readonly keepsBytes?: boolean | undefined
}

/** Gives `undefined` for a value with nothing around it, and throws for one whose wrapping is damaged. */
export type Unwrap = (record: KafkaRecord) => Unwrapped | undefined

const GLUE_MAGIC = 3
const GLUE_ZLIB = 5
const GLUE_HEADER_BYTES = 18

export function valueUnwrapper({ isText, encoding, keepsBytes }: UnwrapOptions): Unwrap {
  const codePage = decoderFor(encoding)
  const decoder = isText ? codePage : undefined

  /** The value without its compression or its framing, and the name of that. */
  function open(value: Uint8Array): readonly [Uint8Array, string] | undefined {
    const compression = compressionOf(value)
    if (compression === 'gzip') return [inflateMessage('gzip', value), compression]
    if (compression === 'zstd') {
      const inflated = inflateZstd(value, limits.messageBytes)
      if (!inflated) throw inflatesTooFar('zstd')
      return [inflated, compression]
    }
    // A binary format takes this framing off itself, since its own bytes may start in the same way.
    const holdsText = value[1] === GLUE_ZLIB || value[GLUE_HEADER_BYTES] === OPEN_OBJECT
    return isText && isGlue(value) && holdsText
      ? [glueBody(value)!, "AWS Glue's framing"]
      : undefined
  }

  return (record) => {
    const { value } = record
    if (!value) return undefined
    const isCompressed = compressionOf(value) !== undefined
    if (!isCompressed && !decoder && value[0] !== GLUE_MAGIC) return undefined
    if (keepsBytes && (isCompressed || isGlue(value))) return undefined
    const [inner, around] = open(value) ?? [value, undefined]
    const text = decoder && transcode(inner, decoder)
    const wrapping = [around, text && decoder.encoding].filter(Boolean).join(' and ')
    return wrapping === '' ? undefined : { record: { ...record, value: text ?? inner }, wrapping }
  }
}

/** The text as UTF-8, or `undefined` if it is that already. */
function transcode(bytes: Uint8Array, decoder: StrictDecoder): Uint8Array | undefined {
  const isInCodePage = decoder.encoding.startsWith('utf-16')
    ? bytes.includes(0)
    : bytes[0] !== 0 && !isUtf8(bytes)
  try {
    return isInCodePage ? encodeUtf8(decoder.decode(bytes)) : undefined
  } catch (cause) {
    const reason = `the text is neither UTF-8 nor ${decoder.encoding}`
    throw new RowtailError('MALFORMED_MESSAGE', reason, { cause })
  }
}

export function isUtf8(bytes: Uint8Array): boolean {
  return findInvalidUtf8(bytes, 0, bytes.length) >= bytes.length
}

/** A sample as formats see it. It leaves out wrapped values that are damaged, or past the limit of a batch. */
export function unwrapSample(records: readonly KafkaRecord[], unwrap: Unwrap): KafkaRecord[] {
  const sample: KafkaRecord[] = []
  let room = limits.inflatedBatchBytes
  for (const record of records) {
    if (room <= 0) break
    try {
      const inner = unwrap(record)?.record
      room -= inner?.value?.length ?? 0
      sample.push(inner ?? record)
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
    }
  }
  return sample
}

function decoderFor(encoding: string | undefined): StrictDecoder | undefined {
  try {
    const decoder = encoding === undefined ? undefined : strictDecoder(encoding)
    return decoder?.encoding === 'utf-8' ? undefined : decoder
  } catch {
    throw wrongCall(`there is no encoding '${encoding}'`)
  }
}
