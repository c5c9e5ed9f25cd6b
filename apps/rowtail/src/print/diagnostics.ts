import { NoticeLog } from '@rowtail/core/internal'
import type { SourceEvent } from '@rowtail/files'
import {
  describeEvent,
  describeFailure,
  describePosition,
  emptiesTable,
  tellAt,
  tellNotices,
  tellOnceAt,
} from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import { FAILED } from '../cli/exit-status.js'
import { report, reportNotice } from '../cli/report.js'

/** Tells standard error of everything but the rows: each failure, and the first of each notice. */
export class Diagnostics {
  /** The exit status so far. */
  status = 0
  readonly notices: NoticeLog = new NoticeLog(reportNotice)

  readonly aboutSource = ({ type, message }: SourceEvent): void => {
    if (type === 'corrupt') this.status = FAILED
    if (type === 'notice') reportNotice(message)
    else if (type !== 'started') report(message)
  }

  /** `sought` says that a search picked the record, so that even one with no row is an answer. */
  aboutRecord(decoded: DecodedRecord, sought = false): void {
    const { record, changes, failure, notices, event } = decoded
    if (failure) {
      this.status = FAILED
      report(`${describePosition(record)}: ${describeFailure(failure)}`)
    }
    tellNotices(this.notices, decoded)
    if (event && (sought || emptiesTable(event)))
      tellAt(this.notices, record, `${describeEvent(event)} (no row)`)
    else if (event)
      tellOnceAt(this.notices, record, `${describeEvent(event)} (no row; told once)`, event.type)
    else if (changes.length === 0 && !failure && notices.length === 0)
      tellOnceAt(this.notices, record, 'the message holds no row (told once)')
  }
}
