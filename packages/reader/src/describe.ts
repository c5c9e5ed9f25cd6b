import type { MessageEvent, Notice } from '@rowtail/core'
import type { FileRecord } from '@rowtail/files'
import type { DecodedRecord } from '@rowtail/table'

/** `orders partition 0 offset 42`, or `orders.csv line 7`. */
export function describePosition({ topic, partition, offset, line, block }: FileRecord): string {
  if (block !== undefined) return `${topic} block ${block}`
  return line !== undefined
    ? `${topic} line ${line}`
    : `${topic} partition ${partition} offset ${offset}`
}

/** The cause of a failure, on one line. */
export function describeFailure({ error, part }: NonNullable<DecodedRecord['failure']>): string {
  return part === 'key' ? `in the key, ${error.message}` : error.message
}

/** A notice on one line, with its column. */
export function describeNotice({ column, message }: Notice): string {
  return column === undefined ? message : `column ${column}: ${message}`
}

/** An event on one line. */
export function describeEvent({ type, detail }: MessageEvent): string {
  const name = type === 'ddl' ? 'DDL' : type
  return detail ? `${name}: ${detail}` : name
}
