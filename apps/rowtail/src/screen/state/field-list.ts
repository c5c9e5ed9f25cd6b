import type { Column, SqlType } from '@rowtail/core'
import type { Line } from './line.js'

/** Every field seen so far, in order of first sight, so that a changing schema loses none. */
export class FieldList {
  readonly types: Map<string, SqlType | undefined> = new Map()
  private lastColumns: readonly Column[] | undefined

  learn({ decoded: { columns }, row }: Line): void {
    // A message may hold more fields than it describes.
    if (row === undefined) return
    if (columns !== this.lastColumns)
      for (const { name, type } of columns ?? []) this.types.set(name, type)
    this.lastColumns = columns
    for (const name in row) if (!this.types.has(name)) this.types.set(name, undefined)
  }
}
