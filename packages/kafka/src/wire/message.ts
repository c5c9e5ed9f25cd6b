// Newer versions of a message are "flexible": lengths are varints, and each structure ends in tagged fields.
import { WireReader } from './wire-reader.js'
import { WireWriter } from './wire-writer.js'

/** Reads a response in either layout. */
export class MessageReader extends WireReader {
  private readonly flexible: boolean

  constructor(payload: Uint8Array, flexible: boolean) {
    super(payload)
    this.flexible = flexible
    this.skipTags() // the header's
  }

  string(): string {
    return this.text(this.flexible ? this.uvarint() - 1 : this.int16())
  }

  /** The length of a list or of bytes, or -1 for null. */
  count(): number {
    return this.flexible ? this.uvarint() - 1 : this.int32()
  }

  uuid(): string {
    return Buffer.from(this.take(16)!).toString('hex')
  }

  structs<T>(readFields: () => T): T[] {
    const items: T[] = []
    for (let count = this.count(); count > 0; count--) {
      items.push(readFields())
      this.skipTags()
    }
    return items
  }

  /** A list of numbers or strings, which have no tagged fields. */
  override list<T>(readItem: () => T): T[] {
    const items: T[] = []
    for (let count = this.count(); count > 0; count--) items.push(readItem())
    return items
  }

  /** Ends a structure that stands in no list. */
  skipTags(): void {
    for (let count = this.flexible ? this.uvarint() : 0; count > 0; count--) {
      this.uvarint()
      this.take(this.uvarint())
    }
  }
}

/** Writes a request in either layout. */
export class MessageWriter extends WireWriter {
  private readonly flexible: boolean

  constructor(flexible: boolean) {
    super()
    this.flexible = flexible
    this.endStruct() // the header
  }

  override string(text: string): this {
    if (!this.flexible) return super.string(text)
    return this.uvarint(Buffer.byteLength(text) + 1).raw(Buffer.from(text))
  }

  uuid(hex: string): this {
    return this.raw(Buffer.from(hex, 'hex'))
  }

  structs<T>(items: readonly T[] | undefined, writeFields: (item: T) => unknown): this {
    const count = items?.length ?? -1
    if (this.flexible) this.uvarint(count + 1)
    else this.int32(count)
    for (const item of items ?? []) {
      writeFields(item)
      this.endStruct()
    }
    return this
  }

  endStruct(): this {
    return this.flexible ? this.int8(0) : this
  }
}
