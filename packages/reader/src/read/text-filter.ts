import { stringify } from '@rowtail/json'
import type { DecodedRecord } from '@rowtail/table'

const lenient = new TextDecoder()

/** Whether the text stands in a record's rows, its bytes or its headers, in any letter case. */
export function textFilter(text: string): (decoded: DecodedRecord) => boolean {
  const wanted = text.toLowerCase()

  const holds = (found: string): boolean => found.toLowerCase().includes(wanted)
  const inBytes = (bytes: Uint8Array | null): boolean =>
    bytes !== null && holds(lenient.decode(bytes))
  // The n of a printed line break is no part of the word after it.
  const inValue = (value: unknown): boolean => {
    const json = stringify(value)
    return (
      holds(json.replace(/\\(?:u.{4}|.)/g, (escape) => JSON.parse(`"${escape}"`) as string)) ||
      (wanted.includes('\\') && holds(json))
    )
  }
  return ({ record, changes, key }) =>
    inBytes(record.value) ||
    inBytes(record.key) ||
    record.headers.some(({ key, value }) =>
      holds(`${key}=${lenient.decode(value ?? undefined)}`),
    ) ||
    (key !== undefined && Object.values(key).some(inValue)) ||
    changes.some(({ row }) => inValue(row))
}
