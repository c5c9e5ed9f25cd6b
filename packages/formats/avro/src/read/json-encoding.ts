import type { NoticeQueue } from '@rowtail/core/internal'
import { JsonScanner, openMessage, readUntyped } from '@rowtail/json/internal'
import type { Node } from '../schema/node.js'
import { jsonToBinary } from '../write/from-json.js'

/** Turns a datum in Avro's JSON encoding into the binary one, so that both go through one reader. */
export function jsonDatumConverter(
  node: Node,
  notices: NoticeQueue | undefined,
): (bytes: Uint8Array) => Uint8Array {
  const scanner = new JsonScanner()
  return (bytes) => {
    openMessage(scanner, bytes)
    const binary = jsonToBinary(readUntyped(scanner, 0), node)
    scanner.skipSpace()
    if (scanner.position < scanner.end)
      notices?.about()('TRAILING_BYTES', 'more text follows the record')
    return binary
  }
}
