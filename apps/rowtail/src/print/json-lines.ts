import type { KafkaRecord, MessageSchema } from '@rowtail/core'
import { formatEpochMillis, type SkimmedChange } from '@rowtail/core/internal'
import { writeBytes, writeHeaders } from '@rowtail/files/internal'
import { stringify } from '@rowtail/json'
import { fragment, JsonWriter, writeUntyped } from '@rowtail/json/internal'
import type { DecodedRecord } from '@rowtail/table'
import { schemaRowOf } from '@rowtail/table/internal'
import { type BytesMarks, bytesMarks } from './bytes-marks.js'
import { headerNumber } from './header-number.js'

const OPENINGS = Object.fromEntries(
  ['+I', '-U', '+U', '-D'].map((kind) => [kind, fragment(`{"kind":"${kind}","row":`)]),
)
const NO_TIME = fragment(',"timestamp":null')
const NO_HEADERS = fragment(',"headers":[]')
const ZONE = fragment('Z"')
const END = fragment('}\n')

/** Collects changes as JSON Lines, to be written in large chunks. What repeats from line to line is encoded once. */
export class JsonLines {
  private readonly writer = new JsonWriter('people')

  private place = { topic: '', partition: -1, text: END }
  private minute = { start: NaN, text: END }

  private readonly schemas = new WeakMap<MessageSchema, typeof END>()

  add(decoded: DecodedRecord, { kind, row, json }: SkimmedChange): void {
    const { record, columns, key, bareKey, message, watermark, late } = decoded
    const { writer } = this
    const { base64Count } = writer
    writer.fragment(OPENINGS[kind]!)
    if (json) writer.raw(json)
    else writeUntyped(writer, row)
    this.writePosition(record)
    this.writeTime(record.timestamp)
    if (record.headers.length === 0) writer.fragment(NO_HEADERS)
    else writeHeaders(writer, record, headerNumber)
    if (key !== undefined) {
      writer.ascii(',"key":')
      writeUntyped(writer, bareKey ?? key)
    } else if (record.key !== null) writeBytes(writer, 'key', record.key)
    if (message?.schema) this.writeSchema(message.schema, decoded)
    if (writer.base64Count > base64Count) this.writeMarks(bytesMarks(row, columns, bareKey ?? key))
    if (watermark) {
      writer.ascii(`,"late":${late},"watermark":`)
      writeUntyped(writer, watermark)
    }
    writer.fragment(END)
  }

  get size(): number {
    return this.writer.length
  }

  /** Gives the lines added since the last call. They last until the next `add`. */
  take(): Uint8Array {
    return this.writer.lend()
  }

  private writeSchema(schema: MessageSchema, decoded: DecodedRecord): void {
    let text = this.schemas.get(schema)
    if (!text) {
      text = fragment(`,"schema":${stringify(schemaRowOf(decoded))}`)
      this.schemas.set(schema, text)
    }
    this.writer.fragment(text)
  }

  private writeMarks(marks: BytesMarks): void {
    for (const [name, list] of Object.entries<readonly unknown[]>({ ...marks })) {
      if (list.length === 0) continue
      this.writer.key(name)
      writeUntyped(this.writer, list)
    }
  }

  private writePosition({ topic, partition, offset }: KafkaRecord): void {
    if (partition !== this.place.partition || topic !== this.place.topic) {
      this.place = {
        topic,
        partition,
        text: fragment(`,"topic":${stringify(topic)},"partition":${partition},"offset":`),
      }
    }
    this.writer.fragment(this.place.text)
    const number = Number(offset)
    if (Number.isSafeInteger(number)) this.writer.number(number)
    else this.writer.ascii(String(offset))
  }

  private writeTime(timestamp: number): void {
    const { writer } = this
    if (timestamp === -1) return writer.fragment(NO_TIME)
    if (!(timestamp >= this.minute.start && timestamp < this.minute.start + 60_000)) {
      const start = Math.floor(timestamp / 60_000) * 60_000
      this.minute = {
        start,
        text: fragment(`,"timestamp":"${formatEpochMillis(start).slice(0, -'00.000Z'.length)}`),
      }
    }
    const millis = (timestamp - this.minute.start) | 0
    writer.fragment(this.minute.text)
    writer.digits((millis / 1000) | 0, 2)
    writer.byte(46)
    writer.digits(millis % 1000, 3)
    writer.fragment(ZONE)
  }
}
