import type { JobCounters } from '@rowtail/jobs'
import { count, counted } from '../text/count.js'

/** What a sink has written, on one line. InLong's labels bring its counters' names with them. */
export function describeCounters(
  { numRecordsOut, numBytesOut, dirtyRecordsOut, topics, labels }: JobCounters,
  verb: string,
): string {
  const places = [...topics].map(([name, own]) =>
    topics.size > 1 ? `${name} (${count(own.numRecordsOut)})` : name,
  )
  const pairs = Object.entries({ ...labels, numRecordsOut, numBytesOut, dirtyRecordsOut }).map(
    (pair) => pair.join('='),
  )
  const metrics =
    Object.keys(labels).length > 0 || dirtyRecordsOut > 0 ? `; ${pairs.join(' ')}` : ''
  return `${verb} ${counted(numRecordsOut, 'record')}${places.length > 0 ? ` to ${places.join(', ')}` : ''}${metrics}`
}
