import { encodeUtf8, type Header } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import type { SinkOptions } from '@rowtail/jobs'
import type { Table } from '@rowtail/table'
import { keyEncoder } from '@rowtail/table/internal'

/** The flags that hold for every record. */
export interface StampFlags {
  readonly key?: string
  readonly H?: readonly string[]
  readonly partition?: number
}

/** As in kcat, a header with no `=` is NULL. */
function headerOf(text: string): Header {
  const [key, value] = text.split(/=(.*)/s) as [string, string?]
  if (key === '') throw wrongCall('-H takes name=value')
  return { key, value: value === undefined ? null : encodeUtf8(value) }
}

export function stampOf(
  { key, H: headers, partition }: StampFlags,
  table: Table,
): SinkOptions['stamp'] {
  if ((key ?? headers ?? partition) === undefined) return undefined
  if (key !== undefined && table.keyFields.length > 0)
    throw wrongCall(
      `--key cannot go with a table whose key is made of ${table.keyFields.join(', ')}`,
    )
  const encodeKey = keyEncoder(table) ?? encodeUtf8
  return {
    ...(key !== undefined && { key: encodeKey(key) }),
    ...(headers && { headers: headers.map(headerOf) }),
    ...(partition !== undefined && { partition }),
  }
}
