import { stringify } from '@rowtail/json'
import { carryOver, unchangedTest } from './carry-over.js'
import { ColumnHistory } from './column-history.js'
import type { Doubts } from './doubts.js'
import { KeyChanges } from './key-changes.js'
import { patchedImage } from './patch-document.js'
import type { Image, RowChange } from './row-changes.js'
import type { RowKey } from './row-key.js'
import { happenedBefore, type RowVersion, type Stamp, type StampedRecord } from './row-version.js'
import { RowsByValue } from './rows-by-value.js'
import { type Slot, Slots } from './slots.js'

/** The rows of one table. */
export class TableState {
  readonly slots: Slots = new Slots()
  readonly columns: ColumnHistory = new ColumnHistory()
  /** The slots that hold a row, in the order of their first writing. */
  readonly live: Set<Slot> = new Set()
  /** The rows whose key's columns are not known, with their slots. */
  private readonly unnamed = new RowsByValue()
  private readonly slotOfUnnamed = new Map<RowVersion, Slot>()
  /** Old rows that matched nothing, since another partition may have yet to show them. */
  private readonly owed = new RowsByValue()
  /** The latest truncate in each partition. */
  private readonly truncates = new Map<number, Stamp>()
  private readonly keyChanges = new KeyChanges()
  private readonly doubts: Doubts

  constructor(doubts: Doubts) {
    this.doubts = doubts
  }

  change(source: StampedRecord, change: RowChange, key: RowKey): void {
    const { decoded, stamp, metadata } = source
    const { operation, before, after } = change
    const keyed = this.slots.of(after ?? before, key)
    const slot = keyed ?? {}
    // An old row with other values in its key is a row that moves.
    let from = (before && after && this.slots.of(before, { ...key, ofRecord: undefined })) ?? slot
    if (!from.version && (operation === 'update' || operation === 'delete'))
      from = this.search(source, change, key) ?? from
    const earlier = from.version
    if (!keyed && !earlier && operation !== 'insert') this.noteUnfound(source, change)
    if (key.ofRecord !== undefined) this.slots.byRecordKey.set(key.ofRecord, slot)
    if (from !== slot) this.fill(source, from, undefined)
    if (!after) {
      this.keyChanges.deleted(decoded.record, earlier)
      return this.fill(source, slot, undefined)
    }
    if (
      operation === 'insert' &&
      earlier &&
      !happenedBefore(stamp, earlier.stamp) &&
      stringify(earlier.plain) !== stringify(after.plain)
    )
      this.doubts.note('replaced', decoded.record)
    const isUnchanged = operation === 'update' ? unchangedTest(metadata, before) : undefined
    const image = carryOver(carryOver(after, before, isUnchanged), earlier, isUnchanged)
    this.columns.learn(image.plain, source)
    if (!keyed && this.repay(source, image, key)) return
    const former =
      this.keyChanges.former(decoded.record) ??
      (operation === 'insert' ? undefined : earlier?.former)
    const version = { ...image, decoded, stamp, former }
    this.fill(source, slot, version)
    const sought = !keyed || (!key.names && operation !== 'upsert')
    if (sought && slot.version === version && this.slotOfUnnamed.set(version, slot))
      this.unnamed.add(version)
  }

  /** A tombstone names only the record's key. */
  bury(source: StampedRecord, ofRecord: string): void {
    const slot = this.slots.of(undefined, { names: undefined, ofRecord, columns: undefined })!
    if (slot.version) this.keyChanges.deleted(source.decoded.record, slot.version)
    this.fill(source, slot, undefined)
  }

  patch(source: StampedRecord, ofRecord: string | undefined, text: string): void {
    const { decoded, stamp } = source
    const slot = ofRecord === undefined ? undefined : this.slots.byRecordKey.get(ofRecord)
    const image = slot?.version && patchedImage(slot.version, text, decoded.columns)
    if (image)
      this.fill(source, slot, {
        ...image,
        decoded: { ...decoded, event: undefined, notices: [] },
        stamp,
      })
    else this.doubts.note('patch', decoded.record)
  }

  truncate(source: StampedRecord): void {
    this.truncates.set(source.stamp.partition, source.stamp)
    for (const slot of this.live) this.fill(source, slot, undefined)
  }

  /** Whether a truncate in another partition has undone this record's changes already. */
  isTruncated({ stamp, decoded }: StampedRecord): boolean {
    const answers = [...this.truncates.values()].map((truncate) => happenedBefore(stamp, truncate))
    if (answers.includes(undefined)) this.doubts.note('order', decoded.record)
    return answers.includes(true)
  }

  /** Finds a row that its key does not lead to: it has none, or had another. */
  private search(
    { stamp }: StampedRecord,
    { before, after }: RowChange,
    key: RowKey,
  ): Slot | undefined {
    const image = before ?? (key.names && after)
    if (!image) return undefined
    const version = this.unnamed.find(
      image.plain,
      key.columns,
      (held) => !happenedBefore(stamp, held.stamp),
    )
    return version ? this.slotOfUnnamed.get(version) : this.slots.underFormerKey(image, key)
  }

  private noteUnfound({ decoded, stamp }: StampedRecord, { operation, before }: RowChange): void {
    const known = before && Object.values(before.plain).some((value) => value !== null)
    this.doubts.note(
      operation === 'upsert' ? 'keyless' : known ? 'unmatched' : 'loneChange',
      decoded.record,
    )
    if (known) this.owed.add({ ...before, decoded, stamp })
  }

  /** Whether another partition has removed this row already. */
  private repay({ decoded, stamp }: StampedRecord, { plain }: Image, { columns }: RowKey): boolean {
    const debt = this.owed.find(
      plain,
      columns,
      (owed) => happenedBefore(stamp, owed.stamp) !== false,
    )
    if (!debt) return false
    this.owed.delete(debt)
    this.doubts.note('unmatched', decoded.record, -1)
    return true
  }

  /** Puts a row, or none, in a slot, unless a later change is there already. */
  private fill(
    { decoded, stamp }: StampedRecord,
    slot: Slot,
    version: RowVersion | undefined,
  ): void {
    const stale = slot.stamp ? happenedBefore(stamp, slot.stamp) : false
    if (stale === undefined && (slot.version ?? version)) this.doubts.note('order', decoded.record)
    if (stale) return
    if (slot.version && this.slotOfUnnamed.delete(slot.version)) this.unnamed.delete(slot.version)
    Object.assign(slot, { stamp, version })
    if (version) this.live.add(slot)
    else this.live.delete(slot)
  }
}
