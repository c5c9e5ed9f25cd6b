import type { Column } from '@rowtail/core'
import { compileRowBuilder, inside, lazy, TOMBSTONE } from '@rowtail/core/internal'
import {
  CLOSE_OBJECT,
  type Contents,
  declaredImages,
  JsonScanner,
  OPEN_OBJECT,
  openMessage,
  type Reader,
  type ReadSettings,
  readUntyped,
  RepeatedValue,
} from '@rowtail/json/internal'
import { type ConnectSchema, parseConnectSchema } from './connect-schema.js'
import { connectImages, connectReader } from './read-connect.js'

/** Reads a payload by its schema. A message that is no wrapper, as with `schemas.enable=false`, is the row itself. */
export function compileWrapperReader(
  columns: readonly Column[] | undefined,
  settings: ReadSettings,
): (bytes: Uint8Array | null) => Contents {
  const scanner = new JsonScanner(settings.numberMode)
  const plain = payloadReader(parseConnectSchema(null), columns, settings)
  const schemas = new RepeatedValue((at) =>
    payloadReader(parseConnectSchema(readUntyped(at, 1)), columns, settings),
  )

  /** Moves past the message, and gives `undefined` unless it holds a schema and a payload alone. */
  function findPayload(): { read: Reader<Contents>; at: number } | undefined {
    let [read, at, others] = [undefined as Reader<Contents> | undefined, -1, false]
    for (let more = scanner.open(CLOSE_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
      const name = scanner.readKey()
      if (name === 'schema' && scanner.peek() === OPEN_OBJECT) read = schemas.read(scanner)
      else if (name === 'schema' && scanner.acceptNull()) read = plain
      else {
        if (name === 'payload') at = scanner.position
        else others = true
        scanner.skipValue(1)
      }
    }
    return read && at >= 0 && !others ? { read, at } : undefined
  }

  return (bytes) => {
    if (bytes === null) return { changes: [], event: TOMBSTONE }
    openMessage(scanner, bytes)
    const start = scanner.position
    const wrapper = scanner.peek() === OPEN_OBJECT ? findPayload() : void scanner.skipValue(0)
    scanner.skipSpace()
    if (scanner.position < scanner.end) throw scanner.malformed('the end of the message')
    scanner.position = wrapper?.at ?? start
    return (wrapper?.read ?? plain)(scanner)
  }
}

function payloadReader(
  schema: ConnectSchema,
  columns: readonly Column[] | undefined,
  settings: ReadSettings,
): Reader<Contents> {
  const struct = schema.type.kind === 'ROW'
  const images = struct
    ? connectImages(schema.fields, columns, settings)
    : declaredImages(columns, settings)
  // Any other payload, such as a bare key, is one column.
  const bare = lazy(() => {
    const column = columns?.[0] ?? { name: 'value', type: schema.type }
    const read = connectReader(schema, column, settings, !columns)
    return { columns: [column], read, build: compileRowBuilder([column.name]) }
  })
  const holdsRows = struct || schema.type.kind === 'VARIANT'
  return (scanner) => {
    if (scanner.acceptNull()) return { changes: [], event: TOMBSTONE }
    if ((holdsRows && scanner.peek() === OPEN_OBJECT) || (columns?.length ?? 1) > 1)
      return { changes: [{ kind: '+I', row: images.row(scanner)! }], columns: images.columns }
    const { columns: one, read, build } = bare()
    return {
      changes: [{ kind: '+I', row: build([inside(one[0]!.name, read, scanner)]) }],
      columns: one,
    }
  }
}
