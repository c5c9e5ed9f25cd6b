// What follows a schema's id in an Avro message: mostly a plain binary datum, but not always.
import { jsonDatumConverter, type Node } from '@rowtail/avro/internal'
import { type MessageSchema, readUtf8, type RecordContext } from '@rowtail/core'
import { isParseError, type NoticeQueue } from '@rowtail/core/internal'
import { apicurioHeader, type DescribeSchema } from '@rowtail/registry/internal'

const OPEN_BRACE = 123
const CLOSE_BRACE = 125

/** Gives a message's datum in Avro's binary encoding, or `undefined` if it is in that already. */
export function binaryDatumFinder(
  writer: Node,
  notices: NoticeQueue | undefined,
): (bytes: Uint8Array, start: number, record: RecordContext | undefined) => Uint8Array | undefined {
  const fromJson = jsonDatumConverter(writer, notices)
  return (bytes, start, record) => {
    const encoding = apicurioHeader(record, 'encoding')
    if (encoding && readUtf8(encoding) === 'JSON') return fromJson(bytes.subarray(start))
    // Confluent's serializers leave out the length of a value that is nothing but bytes.
    if (writer.kind === 'bytes') return writer.type.toBuffer(Buffer.from(bytes.subarray(start)))
    // With its headers turned off, Apicurio does not say that it wrote JSON.
    if (encoding || bytes[start] !== OPEN_BRACE || bytes.at(-1) !== CLOSE_BRACE) return undefined
    try {
      return fromJson(bytes.subarray(start))
    } catch (error) {
      if (isParseError(error)) return undefined
      throw error
    }
  }
}

/** The full name of a type that has one. */
export function recordNameOf({ kind, name }: Node): string | undefined {
  return kind === 'record' || kind === 'enum' || kind === 'fixed' ? name : undefined
}

/** Gives a datum's schema. Where that is a union of record types, its name is that of the datum's branch. */
export function schemaFinder(
  writer: Node,
  describe: DescribeSchema,
): (bytes: Uint8Array, start: number) => MessageSchema {
  const whole = describe(recordNameOf(writer))
  if (writer.kind !== 'union') return () => whole
  const branches = writer.branches.map((branch) => describe(recordNameOf(branch)))
  return (bytes, start) => {
    // The branch's index comes first, doubled, in groups of seven bits.
    const first = bytes[start]!
    const doubled = first < 128 ? first : (first & 127) + bytes[start + 1]! * 128
    return branches[doubled / 2] ?? whole
  }
}
