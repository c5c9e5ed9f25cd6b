import type { KafkaRecord } from '@rowtail/core'
import { describeNotice, describePosition } from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import type { JobOptions } from './job-options.js'

/** Tells an operator of what a job passes over, without repeating itself for each record. */
export class NoticeLog {
  private readonly told = new Set<string>()
  private readonly onMessage: JobOptions['onMessage']

  constructor(onMessage: JobOptions['onMessage']) {
    this.onMessage = onMessage
  }

  always(record: KafkaRecord, message: string): void {
    this.onMessage?.(`${describePosition(record)}: ${message}`)
  }

  once(record: KafkaRecord, kind: string, message: string): void {
    if (!this.told.has(kind) && this.told.add(kind)) this.always(record, message)
  }

  /** Each skipped message is told, and the first of every other notice. */
  aboutRecord({ record, notices }: DecodedRecord): void {
    for (const notice of notices) {
      if (notice.code === 'MESSAGE_SKIPPED') this.always(record, describeNotice(notice))
      else if (notice.code !== 'NO_ROW')
        this.once(record, `${notice.code} ${notice.column}`, describeNotice(notice))
    }
  }
}
