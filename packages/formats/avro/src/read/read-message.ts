import { encodeUtf8, type Row, RowtailError, type Value } from '@rowtail/core'
import {
  glueBody,
  isGlue,
  isParseError,
  isRow,
  lazy,
  type NoticeQueue,
} from '@rowtail/core/internal'
import { tryJson } from '@rowtail/json/internal'
import { readBare } from './read-bare.js'
import type { DatumReader } from './read-datum.js'

const SINGLE_OBJECT = 10
const EMPTY = 0xc15d213aa4d7a795n
const PRIMITIVE = /^(?:null|boolean|int|long|float|double|bytes|string)$/

/** A schema in the specification's parsing canonical form. */
function canonical(schema: Value | undefined, space: string): unknown {
  const full = (name: string, within = space): string =>
    name.includes('.') || !within ? name : `${within}.${name}`
  if (typeof schema === 'string') return PRIMITIVE.test(schema) ? schema : full(schema)
  if (Array.isArray(schema)) return schema.map((branch) => canonical(branch, space))
  if (!isRow(schema)) return schema
  const { type, items, values, symbols, size, fields, namespace } = schema
  if (type === 'array') return { type, items: canonical(items, space) }
  if (type === 'map') return { type, values: canonical(values, space) }
  if (!/^(?:record|error|enum|fixed)$/.test(type as string)) return canonical(type, space)
  const name = full(schema.name as string, (namespace ?? space) as string)
  const inner = name.slice(0, Math.max(0, name.lastIndexOf('.')))
  return {
    name,
    type,
    fields: (fields as Row[] | undefined)?.map((field) => ({
      name: field.name,
      type: canonical(field.type, inner),
    })),
    symbols,
    size,
  }
}

/** The CRC-64-AVRO of a schema. */
function fingerprintOf(schema: string): bigint {
  let sum = EMPTY
  for (const byte of encodeUtf8(
    JSON.stringify(canonical(tryJson(encodeUtf8(schema)) ?? null, '')),
  )) {
    sum ^= BigInt(byte)
    for (let bit = 0; bit < 8; bit++) sum = (sum >> 1n) ^ (sum & 1n ? EMPTY : 0n)
  }
  return sum
}

/** The single-object encoding is the marker C3 01, a schema's fingerprint and the datum. */
export function isSingleObject(bytes: Uint8Array): boolean {
  return bytes[0] === 0xc3 && bytes[1] === 1 && bytes.length >= SINGLE_OBJECT
}

/** Reads a datum that is bare, in the single-object encoding or in Glue's framing. A bare one may start as those do. */
export function messageReader(
  datum: DatumReader,
  schema: string,
  notices: NoticeQueue | undefined,
): (bytes: Uint8Array) => Row | null {
  const fingerprint = lazy(() => fingerprintOf(schema))
  function whole(read: () => Row | null): Row | null | undefined {
    try {
      const row = read()
      if (datum.unread() === 0) return row
    } catch (error) {
      if (!isParseError(error)) throw error
    }
    notices?.clear()
    return undefined
  }
  function unwrapped(row: Row | null, framing: string): Row | null {
    notices?.about()('UNWRAPPED', `the message is in ${framing}`, 'misreads it')
    return row
  }
  return (bytes) => {
    const single = isSingleObject(bytes)
    if (!single && !isGlue(bytes)) return readBare(datum, bytes)
    if (
      single &&
      new DataView(bytes.buffer, bytes.byteOffset).getBigUint64(2, true) === fingerprint()
    )
      return unwrapped(datum.read(bytes, SINGLE_OBJECT), "Avro's single-object encoding")
    const bare = whole(() => datum.read(bytes, 0))
    if (bare !== undefined) return bare
    const glued = single ? undefined : whole(() => datum.read(glueBody(bytes)!, 0))
    if (glued !== undefined) return unwrapped(glued, "AWS Glue's framing")
    const reason = single
      ? "it starts as the single-object encoding does, with another schema's fingerprint"
      : "it starts as AWS Glue's framing does, and the schema does not explain it"
    throw new RowtailError('MALFORMED_MESSAGE', reason, {
      position: 0,
      hint: "Give the writer's schema as 'avro.schema'.",
    })
  }
}
