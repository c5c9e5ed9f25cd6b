// How a record's bytes are spelled in JSON, in a capture and in JSON Lines alike.
import type { Header, KafkaRecord } from '@rowtail/core'
import { decodeUtf8, toBase64 } from '@rowtail/core/internal'
import type { JsonWriter } from '@rowtail/json/internal'

/** A header for which `numberOf` gives a number has that beside its bytes. */
export function writeHeaders(
  writer: JsonWriter,
  { headers }: Pick<KafkaRecord, 'headers'>,
  numberOf?: (header: Header) => bigint | undefined,
): void {
  writer.ascii(',"headers":[')
  for (let index = 0; index < headers.length; index++) {
    writer.ascii(index === 0 ? '{"key":' : ',{"key":')
    writer.string(headers[index]!.key)
    writeBytes(writer, 'value', headers[index]!.value)
    const number = numberOf?.(headers[index]!)
    if (number !== undefined) writer.ascii(`,"number":${number}`)
    writer.byte(125)
  }
  writer.byte(93)
}

/** Writes `,"name":"text"`, or `,"nameBase64":"..."` for bytes that are not UTF-8. */
export function writeBytes(writer: JsonWriter, name: string, bytes: Uint8Array | null): void {
  const start = writer.length
  writer.key(name)
  if (bytes === null) return writer.ascii('null')
  if (writer.plainString(bytes)) return
  const text = decodeUtf8(bytes)
  if (text !== undefined) return writer.string(text)
  writer.length = start
  writer.key(`${name}Base64`)
  writer.string(toBase64(bytes))
}
