import type { SourceEvent } from '@rowtail/files'
import {
  describeEvent,
  describeFailure,
  describeNotice,
  describePosition,
  emptiesTable,
  type TableReader,
} from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import { FAILED } from '../cli/exit-status.js'
import { report, reportNotice } from '../cli/report.js'

/** Tells standard error of everything but the rows: each failure, and the first of each notice. */
export class Diagnostics {
  /** The exit status so far. */
  status = 0
  private readonly told = new Set<string>()

  readonly aboutSource = ({ type, message }: SourceEvent): void => {
    if (type === 'corrupt') this.status = FAILED

    if (type === 'notice') reportNotice(message)
    else if (type !== 'started') report(message)
  }

  /** `sought` says that a condition picked the record, so that even one with no row is an answer. */
  aboutRecord({ record, changes, failure, notices, event }: DecodedRecord, sought = false): void {
    if (failure) {
      this.status = FAILED
      report(`${describePosition(record)}: ${describeFailure(failure)}`)
    }
    for (const notice of notices) {
      if (notice.code === 'NO_ROW') continue
      // A skipped message is a record that would otherwise vanish, so each is told.
      if (notice.code !== 'MESSAGE_SKIPPED' && !this.isNew(`${notice.code} ${notice.column}`))
        continue
      report(`notice: ${describePosition(record)}: ${describeNotice(notice)}`)
    }
    if (event && (sought || emptiesTable(event)))
      reportNotice(`${describePosition(record)}: ${describeEvent(event)} (no row)`)
    else if (event && this.isNew(event.type))
      reportNotice(`${describePosition(record)}: ${describeEvent(event)} (no row; told once)`)
    else if (
      changes.length === 0 &&
      !event &&
      !failure &&
      notices.length === 0 &&
      this.isNew('empty')
    )
      reportNotice(`${describePosition(record)}: the message holds no row (told once)`)
  }

  /** Tells of a record that a condition has judged. One that it ruled out still has its notices. */
  aboutFiltered(decoded: DecodedRecord, reader: TableReader): void {
    if (reader.matches(decoded) || decoded.notices.length > 0)
      this.aboutRecord(decoded, reader.searches)
  }

  private isNew(kind: string): boolean {
    return !this.told.has(kind) && Boolean(this.told.add(kind))
  }
}
