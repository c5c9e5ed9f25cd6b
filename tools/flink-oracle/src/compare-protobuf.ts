import { fileURLToPath } from 'node:url'
import { isDeepStrictEqual } from 'node:util'
import { parseColumns, type Row, type Value } from '@rowtail/core'
import { compileValueCheck } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { protobuf } from '@rowtail/protobuf'
import { seededRows } from '@rowtail/testing'
import type { Oracle } from './oracle.js'
import { decodeQuestion } from './question.js'
import { fromWire, rowType, toWire } from './wire.js'

const PLACE = 'ROW<city STRING, people BIGINT>'
const COLUMNS = `flag BOOLEAN, whole INT, big BIGINT, single FLOAT, wide DOUBLE, note STRING, data BYTES, list ARRAY<BIGINT>,
  words ARRAY<STRING>, tags MAP<STRING, INT>, place ${PLACE}, places ARRAY<${PLACE}>, state STRING, code INT, card STRING, coins INT`

/** Has Flink's `protobuf` format and ours read and write the same messages, and says whether they agree. */
export async function compareProtobuf(oracle: Oracle): Promise<boolean> {
  const type = rowType(parseColumns(COLUMNS))
  const rows = seededRows(COLUMNS, { seed: 1, count: 60, nullRate: 0.3 }).map((row, at): Row => ({
    ...row,
    state: [null, 'NEW', 'PAID'][at % 3]!,
    code: [1, null, 0, 1][at % 4]!,
    [at % 2 === 0 ? 'card' : 'coins']: null,
  }))
  const counts = { decode: 0, encode: 0, noticed: 0, different: 0 }
  /** The columns of the last message that had the one listed difference. */
  const unset = new Set<string | undefined>()
  function compare(what: string, flink: Row | string, ours: Row): void {
    const names =
      typeof flink === 'string'
        ? [flink]
        : Object.keys(ours).filter(
            (name) =>
              !isDeepStrictEqual(flink[name], ours[name]) && !(unset.has(name) && !flink[name]),
          )
    if (names.length > 0 && counts.different++ < 20)
      console.error(
        `${what}: ${names.map((name) => `${name} is ${stringify((flink as Row)[name])} in Flink, ${stringify(ours[name])} here`).join('; ')}`,
      )
  }
  for (const name of ['Two', 'Three']) {
    for (const readDefaultValues of [false, true]) {
      const schemaFile = fileURLToPath(
        new URL(`../proto/${name.toLowerCase()}.proto`, import.meta.url),
      )
      const { decode, encode } = protobuf({
        columns: COLUMNS,
        schemaFile,
        readDefaultValues,
        writeNullStringLiteral: 'nil',
        onNotice: ({ code, column }) => code === 'UNSET_FIELD' && unset.add(column),
      })
      const options = {
        'message-class-name': `oracle.${name}`,
        'read-default-values': `${readDefaultValues}`,
        'write-null-string-literal': 'nil',
      }
      const table = { format: 'protobuf', columns: COLUMNS, options }
      for (const [at, row] of [{}, ...rows].entries()) {
        const ours = encode({ row })
        // Two messages in a row are one, merged.
        const message = at % 5 === 4 ? Buffer.concat([encode({ row: rows[0]! }), ours]) : ours
        const read = await oracle.ask(decodeQuestion(table, message))
        const flink =
          read.error ?? (compileValueCheck(type)(fromWire(read.changes![0]!.row, type)) as Row)
        compare(
          `${name} with defaults ${readDefaultValues}, reading ${at}`,
          flink,
          decode(message)[0]!.row,
        )
        counts.decode++
        counts.noticed += Number(unset.size > 0)
        unset.clear()
        if (readDefaultValues) continue
        const written = await oracle.ask({
          ask: 'encode',
          ...table,
          kind: '+I',
          row: toWire(row, type),
        })
        // Java writes a map in the order of its hashes.
        const spell = (bytes: Uint8Array): Row => ({
          size: bytes.length,
          ...decode(bytes)[0]!.row,
          bytes: (row.tags as Map<Value, Value> | null)?.size
            ? null
            : Buffer.from(bytes).toString('hex'),
        })
        compare(
          `${name}, writing ${at}`,
          written.error ?? spell(Buffer.from(written.message!, 'base64')),
          spell(ours),
        )
        counts.encode++
        unset.clear()
      }
    }
  }
  console.table({ protobuf: counts })
  return counts.different === 0
}
