import { NoticeLog, type SkimmedChange } from '@rowtail/core/internal'
import { JsonWriter, writeUntyped } from '@rowtail/json/internal'
import { tellOnceAt } from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import { reportNotice } from '../cli/report.js'
import { bytesMarks } from './bytes-marks.js'

const LINE_FEED = 10
const OLD_ROW =
  'an old or deleted row prints like any other; --state prints the rows that remain (told once)'
const BYTES = 'bytes print as base64, like any text; --output jsonl marks them (told once)'

/** Collects rows alone as JSON Lines. */
export class RowLines {
  private readonly writer = new JsonWriter('people')
  private readonly notices = new NoticeLog(reportNotice)

  add({ record, columns }: DecodedRecord, { kind, row, json }: SkimmedChange): void {
    const { writer, notices } = this
    const { base64Count } = writer
    if (kind.startsWith('-')) tellOnceAt(notices, record, OLD_ROW)
    if (json) writer.raw(json)
    else writeUntyped(writer, row)
    writer.byte(LINE_FEED)
    if (writer.base64Count === base64Count || !notices.isNew(BYTES)) return
    const { base64, base64Paths } = bytesMarks(row, columns)
    if (base64.length + base64Paths.length > 0) tellOnceAt(notices, record, BYTES)
  }

  get size(): number {
    return this.writer.length
  }

  take(): Uint8Array {
    return this.writer.lend()
  }
}
