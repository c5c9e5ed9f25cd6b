import { getField } from '@rowtail/core/internal'
import { rowIdentity } from '@rowtail/reader/internal'
import type { Image, RowKey } from './row-changes.js'
import { type RowVersion, type Stamp } from './row-version.js'

/** The place of one row. It outlasts the row, so that an older change from another partition stays out. */
export interface Slot {
  stamp?: Stamp
  version?: RowVersion | undefined
}

/** One table's slots, by whichever key their rows were written under. */
export class Slots {
  /** The slot that each record key was last written to. */
  readonly byRecordKey: Map<string, Slot> = new Map()
  /** A primary key may be redefined, so there is an index for each that it has had. */
  private readonly indexes = new Map<
    string,
    { names: readonly string[]; slots: Map<string, Slot> }
  >()

  /** The slot for an image, if the key says which. */
  of(image: Image | undefined, { names, ofRecord, columns }: RowKey): Slot | undefined {
    const values = image && names && valuesOf(image, names, columns)
    if (values === undefined)
      return ofRecord === undefined ? undefined : slotIn(this.byRecordKey, ofRecord)
    const id = JSON.stringify(names)
    if (!this.indexes.has(id)) this.indexes.set(id, { names: names!, slots: new Map() })
    return slotIn(this.indexes.get(id)!.slots, values)
  }

  /** The slot that holds this row under an earlier key of the table. */
  underFormerKey(image: Image, { names = [], columns }: RowKey): Slot | undefined {
    for (const index of this.indexes.values()) {
      const slot = index.slots.get(valuesOf(image, index.names, columns) ?? '')
      if (!slot?.version) continue
      const { plain, decoded } = slot.version
      const shared = names.filter((name) => Object.hasOwn(plain, name))
      if (rowIdentity(plain, shared, decoded.columns) === rowIdentity(image.plain, shared, columns))
        return slot
    }
    return undefined
  }
}

function slotIn(slots: Map<string, Slot>, id: string): Slot {
  if (!slots.has(id)) slots.set(id, {})
  return slots.get(id)!
}

/** The key's values, or `undefined` if the image lacks them. */
function valuesOf(
  { row, plain }: Image,
  names: readonly string[],
  columns: RowKey['columns'],
): string | undefined {
  // A column of an upsert table may stand in the record's key alone.
  const holder = names.every((name) => getField(plain, name) != null) ? plain : { ...plain, ...row }
  return names.some((name) => getField(holder, name) != null)
    ? rowIdentity(holder, names, columns)
    : undefined
}
