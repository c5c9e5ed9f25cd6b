import type { SourceEvent } from '@rowtail/files'
import {
  describeEvent,
  describeFailure,
  describeNotice,
  describePosition,
} from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import { FAILED } from '../cli/exit-status.js'
import { report } from '../cli/report.js'

/** Tells standard error of everything but the rows: each failure, and the first of each notice. */
export class Diagnostics {
  /** The exit status so far. */
  status = 0
  private readonly told = new Set<string>()

  readonly aboutSource = ({ type, message }: SourceEvent): void => {
    if (type === 'corrupt') this.status = FAILED
    if (type !== 'started') report(message)
  }

  aboutRecord({ record, failure, notices, event }: DecodedRecord): void {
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
    if (event && this.isNew(event.type)) {
      report(`notice: ${describePosition(record)}: ${describeEvent(event)} (no row; told once)`)
    }
  }

  private isNew(kind: string): boolean {
    return !this.told.has(kind) && Boolean(this.told.add(kind))
  }
}
