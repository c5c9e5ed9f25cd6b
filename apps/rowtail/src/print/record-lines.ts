import type { OutgoingRecord } from '@rowtail/core'
import { writeBytes, writeHeaders } from '@rowtail/files/internal'
import { JsonWriter } from '@rowtail/json/internal'

/** Records that are still to be written, as JSON Lines with a capture's field names. */
export function recordLines(
  records: readonly (OutgoingRecord & { readonly partition: number | null })[],
): Uint8Array {
  const writer = new JsonWriter('people')
  for (const { topic, partition, timestamp = null, headers = [], key = null, value } of records) {
    writer.ascii('{"topic":')
    writer.string(topic)
    writer.ascii(`,"partition":${partition},"timestamp":${timestamp}`)
    writeHeaders(writer, { headers })
    writeBytes(writer, 'key', key)
    writeBytes(writer, 'value', value)
    writer.ascii('}\n')
  }
  return writer.take()
}
