// How a record's bytes are spelled in JSON, in a capture and in JSON Lines alike.
import type { KafkaRecord } from '@rowtail/core'
import { decodeUtf8, toBase64 } from '@rowtail/core/internal'
import type { JsonWriter } from '@rowtail/json/internal'

export function writeHeaders(writer: JsonWriter, { headers }: Pick<KafkaRecord, 'headers'>): void {
  writer.ascii(',"headers":[')
  headers.forEach(({ key, value }, index) => {
    writer.ascii(index === 0 ? '{"key":' : ',{"key":')
    writer.string(key)
    writeBytes(writer, 'value', value)
    writer.byte(125)
  })
  writer.byte(93)
}

/** Writes `,"name":"text"`, or `,"nameBase64":"..."` for bytes that are not UTF-8. */
export function writeBytes(writer: JsonWriter, name: string, bytes: Uint8Array | null): void {
  if (bytes === null) return writer.ascii(`,"${name}":null`)
  const text = decodeUtf8(bytes)
  writer.ascii(text === undefined ? `,"${name}Base64":` : `,"${name}":`)
  writer.string(text ?? toBase64(bytes))
}
