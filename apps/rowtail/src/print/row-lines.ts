import { JsonWriter, writeUntyped } from '@rowtail/json/internal'
import { describePosition } from '@rowtail/reader/internal'
import type { DecodedRecord } from '@rowtail/table'
import type { SkimmedChange } from '@rowtail/core/internal'
import { reportNotice } from '../cli/report.js'

/** Collects rows alone as JSON Lines. */
export class RowLines {
  private readonly writer = new JsonWriter('people')
  private told = false

  add({ record }: DecodedRecord, { kind, row, json }: SkimmedChange): void {
    if (kind.startsWith('-') && !this.told) {
      this.told = true
      reportNotice(
        `${describePosition(record)}: an old or deleted row prints like any other; --state prints the rows that remain (told once)`,
      )
    }
    if (json) this.writer.raw(json)
    else writeUntyped(this.writer, row)
    this.writer.byte(10)
  }

  get size(): number {
    return this.writer.length
  }

  take(): Uint8Array {
    return this.writer.lend()
  }
}
