import type { KafkaRecord } from '@rowtail/core'
import type { NoticeLog } from '@rowtail/core/internal'
import type { DecodedRecord } from '@rowtail/table'
import { describeNotice, describePosition } from './describe.js'

/** Tells a record's notices: the first of each code in each column, and every message that was skipped. */
export function tellNotices(log: NoticeLog, { record, notices }: DecodedRecord): void {
  for (const notice of notices) {
    // An event says more of a record with no row than this notice does.
    if (notice.code === 'NO_ROW') continue
    // A skipped message is a record that would otherwise vanish.
    if (notice.code === 'MESSAGE_SKIPPED') tellAt(log, record, describeNotice(notice))
    else tellOnceAt(log, record, describeNotice(notice), `${notice.code} ${notice.column}`)
  }
}

/** Tells a message with the record's place in front. */
export function tellAt(log: NoticeLog, record: KafkaRecord, message: string): void {
  log.always(`${describePosition(record)}: ${message}`)
}

/** The same, if it is the first of its kind. */
export function tellOnceAt(
  log: NoticeLog,
  record: KafkaRecord,
  message: string,
  kind: string = message,
): void {
  if (log.isNew(kind)) log.once(`${describePosition(record)}: ${message}`, kind)
}
