import { wrongCall } from '@rowtail/core/internal'
import { parseStart, type Scan } from '@rowtail/reader/internal'
import { keyText } from '../../text/value-text.js'
import { fieldCondition } from '../record/field-condition.js'
import type { RecordPage } from '../record/record-page.js'
import type { Query, RunningQuery } from '../state/running-query.js'
import { parseSearch } from '../state/search.js'

export function searchQuery({ query }: RunningQuery, scan: Scan, typed: string): Query {
  const search = typed === '' ? undefined : parseSearch(typed)
  if (search?.where !== undefined) scan.tables.base.where(search.where)
  return { ...query, typed: typed || undefined, search }
}

/** A bare offset is in the selected line's partition. */
export function jumpQuery({ query, line }: RunningQuery, text: string): Query {
  const partition = line?.decoded.record.partition ?? 0
  const from = parseStart(
    /^\d{1,11}$/.test(text) ? `${partition}:${text}` : text,
    Date.now(),
    'a jump',
  )
  return {
    ...query,
    jump: { from, ...(from.at === 'offsets' && { partitions: [...from.offsets.keys()] }) },
  }
}

/** Every record with the selected line's key. It compares bytes, so tombstones and failures are among them. */
export function keyQuery({ line }: RunningQuery): Query {
  const bytes = line?.decoded.record.key
  if (!bytes) throw wrongCall(line ? 'this record has no key' : 'there is no record yet')
  return { key: { bytes: Uint8Array.from(bytes), text: keyText(line.decoded, 60) } }
}

/** The records of the whole topic that have the value under the cursor, and pass the condition so far. */
export function fieldQuery(running: RunningQuery, { node, line, isOnKey }: RecordPage): Query {
  if (isOnKey) return keyQuery(running)
  const { search, key, state } = running.query
  const condition = fieldCondition(node, line, running.reader.read.tableOf(line.decoded.record))
  const earlier = search?.where
  const where =
    earlier === undefined
      ? condition
      : `${/\bOR\b|--/i.test(earlier) ? `(${earlier}${earlier.includes('--') ? '\n' : ''})` : earlier} AND ${condition}`
  return { key, state, typed: where, search: { where } }
}
