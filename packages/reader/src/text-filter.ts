import { stringify } from '@rowtail/json'
import type { DecodedRecord } from '@rowtail/table'

const lenient = new TextDecoder()

/** Whether the text stands in a record's rows, its bytes or its headers, in any letter case. */
export function textFilter(text: string): (decoded: DecodedRecord) => boolean {
  const wanted = text.toLowerCase()
  // In a row, quotes and backslashes are escaped.
  const spelled = stringify(wanted).slice(1, -1)
  const holds = (found: string): boolean => found.toLowerCase().includes(wanted)
  const inBytes = (bytes: Uint8Array | null): boolean =>
    bytes !== null && holds(lenient.decode(bytes))
  return ({ record, changes, key }) =>
    inBytes(record.value) ||
    inBytes(record.key) ||
    record.headers.some(({ key, value }) =>
      holds(`${key}=${lenient.decode(value ?? undefined)}`),
    ) ||
    (key !== undefined && Object.values(key).some((value) => holds(stringify(value)))) ||
    changes.some(({ row }) => {
      const json = stringify(row).toLowerCase()
      return json.includes(wanted) || json.includes(spelled)
    })
}
