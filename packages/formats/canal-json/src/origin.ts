import type { ChangeOrigin, Row, Value } from '@rowtail/core'
import { isRow, keyColumnNames, tableName, timeOf } from '@rowtail/core/internal'
import { instantOf, looseReader } from '@rowtail/json/internal'

const readMembers = looseReader(
  'database STRING, `table` STRING, pkNames ARRAY<STRING>, ts BIGINT, es BIGINT, _tidb VARIANT',
)

export function readOrigin(bytes: Uint8Array): ChangeOrigin {
  const { database, table, pkNames, ts, es, _tidb: extension } = readMembers(bytes)
  return {
    table: tableName(database, table),
    keyColumns: keyColumnNames(pkNames),
    time: timeOf(instantOf(es)),
    captureTime: timeOf(instantOf(ts)),
    omits: isCutToKey(extension) ? 'all-but-key' : 'nulls-and-unchanged',
    readKey,
  }
}

/** TiCDC cuts a row that is too large for Kafka down to its key, and says so in its `_tidb` member. */
export function isCutToKey(extension: Value | undefined): boolean {
  return isRow(extension) && (extension.onlyHandleKey === true || !!extension.claimCheckLocation)
}

/** Flink CDC writes this format with a key that names the table, beside the key's columns. */
function readKey(key: Value | undefined): Row | undefined {
  if (!isRow(key)) return undefined
  return Object.fromEntries(Object.entries(key).filter(([name]) => name !== 'TableId'))
}
