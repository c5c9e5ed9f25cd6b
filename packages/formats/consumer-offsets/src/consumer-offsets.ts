import {
  type Codec,
  type CodecOptions,
  type Columns,
  defineFormat,
  type Format,
  readUtf8,
  type Row,
  type RowOf,
  RowtailError,
} from '@rowtail/core'
import { formatEpochMillis } from '@rowtail/core/internal'

/** A codec for the records of `__consumer_offsets`. A value needs its record's `key`, and it does not write. */
export function consumerOffsets<const C extends Columns | undefined = undefined>(
  given: CodecOptions<C> = {},
): Codec<RowOf<C>> {
  return consumerOffsetsFormat.create(given as CodecOptions & Record<string, never>) as Codec<
    RowOf<C>
  >
}

const malformed = (reason: string): RowtailError =>
  new RowtailError('MALFORMED_MESSAGE', `not a record of __consumer_offsets: ${reason}`)

/** Each record starts with its version. From `flexibleFrom` on, lengths are varints and structures end in tagged fields. */
class Fields {
  readonly version: number
  private readonly bytes: Uint8Array
  private readonly flexible: boolean
  private at = 0

  constructor(bytes: Uint8Array, flexibleFrom = Infinity) {
    this.bytes = bytes
    this.version = this.int(2)
    this.flexible = this.version >= flexibleFrom
  }

  take(length: number): Uint8Array {
    if (this.at + length > this.bytes.length) throw malformed('it ends early')
    return this.bytes.subarray(this.at, (this.at += Math.max(0, length)))
  }

  long(size = 8): bigint {
    return BigInt.asIntN(
      size * 8,
      this.take(size).reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
    )
  }

  int(size = 4): number {
    return Number(this.long(size))
  }

  time(): string | null {
    const millis = this.int(8)
    return millis < 0 || millis > 8e15 ? null : formatEpochMillis(millis)
  }

  count(size = 4): number {
    return this.flexible ? this.varint() - 1 : this.int(size)
  }

  string(): string | null {
    const length = this.count(2)
    return length < 0 ? null : readUtf8(this.take(length))
  }

  skipTags(): void {
    for (let left = this.flexible ? this.varint() : 0; left > 0; left--) {
      this.varint()
      this.take(this.varint())
    }
  }

  private varint(): number {
    let value = 0
    for (let [scale, byte] = [1, 128]; byte > 127 && scale < 2 ** 35; scale *= 128)
      value += ((byte = this.take(1)[0]!) & 127) * scale
    return value
  }
}

function readKey(bytes: Uint8Array): Row {
  const fields = new Fields(bytes)
  const { version } = fields
  const group = fields.string()
  if (version > 2) return { type: `record type ${version}`, group }
  return version === 2
    ? { type: 'group', group }
    : { type: 'commit', group, topic: fields.string(), partition: fields.int() }
}

function readCommit(fields: Fields): Row {
  const offset = fields.long()
  const epoch = fields.version >= 3 ? fields.int() : -1
  return {
    offset,
    leaderEpoch: epoch < 0 ? null : epoch,
    metadata: fields.string(),
    committed: fields.time(),
  }
}

function readGroup(fields: Fields): Row {
  const { version } = fields
  const group = {
    protocolType: fields.string(),
    generation: fields.int(),
    protocol: fields.string(),
    leader: fields.string(),
    changed: version >= 2 ? fields.time() : null,
  }
  const members: Row[] = []
  for (let left = fields.count(); left > 0; left--) {
    members.push({
      id: fields.string(),
      instanceId: version >= 3 ? fields.string() : null,
      clientId: fields.string(),
      host: fields.string(),
    })
    fields.take(version >= 1 ? 8 : 4) // its time-outs
    fields.take(fields.count()) // its subscription
    fields.take(fields.count()) // its assignment
    fields.skipTags()
  }
  return { ...group, members }
}

/** The `consumer-offsets` format, for a table. */
export const consumerOffsetsFormat: Format = defineFormat({
  name: 'consumer-offsets',
  syntax: 'binary',
  ownTopic: '__consumer_offsets',
  decode(bytes, { part, key }) {
    if (part === 'key') return [{ row: readKey(bytes) }]
    if (!key) throw malformed('it has no key')
    const head = readKey(key)
    const read = head.type === 'commit' ? readCommit : head.type === 'group' ? readGroup : undefined
    // The records of the newer group protocols are named, and shown as bytes.
    return [{ row: { ...head, ...(read ? read(new Fields(bytes, 4)) : { value: bytes }) } }]
  },
})
