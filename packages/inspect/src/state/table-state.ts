import type { Row, Value } from '@rowtail/core'
import { getField, type NumberMode } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { rowIdentity, unchangedTest } from '@rowtail/reader/internal'
import { carryOver, carryOverCells } from './carry-over.js'
import { ColumnHistory } from './column-history.js'
import { Doubts } from './doubts.js'
import { KeyChanges } from './key-changes.js'
import { patchedImage } from './patch-document.js'
import type { Image, RowChange, RowKey } from './row-changes.js'
import { happenedBefore, type RowVersion, type Stamp, type StampedRecord } from './row-version.js'
import { Removals } from './removals.js'
import { RowsByValue } from './rows-by-value.js'
import { type Slot, Slots } from './slots.js'

/** The rows of one table. */
export class TableState {
  readonly doubts: Doubts = new Doubts()
  readonly slots: Slots = new Slots()
  readonly columns: ColumnHistory = new ColumnHistory()
  /** The slots that hold a row, in the order of their first writing. */
  readonly live: Set<Slot> = new Set()
  /** The rows whose key's columns are not known, with their slots. */
  private readonly unnamed = new RowsByValue()
  private readonly slotOfUnnamed = new Map<RowVersion, Slot>()
  private readonly removals = new Removals(this.doubts)
  /** The latest truncate in each partition. */
  private readonly truncates = new Map<number, Stamp>()
  private readonly keyChanges = new KeyChanges()

  change(source: StampedRecord, change: RowChange, key: RowKey): void {
    this.fold(source, change, key)
    if (!key.names && key.ofRecord === undefined) this.removals.seen(source.stamp)
  }

  private fold(source: StampedRecord, change: RowChange, key: RowKey): void {
    const { decoded, stamp, origin } = source
    const { operation, before, after } = change
    const keyed = this.slots.of(after ?? before, key)
    const slot = keyed ?? {}
    // An old row with other values in its key is a row that moves.
    let from = (before && after && this.slots.of(before, { ...key, ofRecord: undefined })) ?? slot
    const removes = operation === 'update' || operation === 'delete'
    const known = before && Object.values(before.plain).some((value) => value !== null)
    if (removes && known && !key.names && (!keyed || (after && !holds(from, before, key))))
      // Under a key that names no columns, only the old row shows that the key has changed.
      from = this.match({ ...before, decoded, stamp }, !keyed) ?? (keyed ? from : slot)
    else if (removes && !from.version) from = this.search(source, change, key) ?? from
    // Another partition may have put a newer row there, from which nothing is inherited.
    const earlier =
      from.version && happenedBefore(stamp, from.version.stamp) ? undefined : from.version
    if (!keyed && !earlier && operation !== 'insert' && !(known && !key.names))
      this.doubts.note(
        operation === 'upsert' ? 'keyless' : known ? 'unmatched' : 'loneChange',
        decoded.record,
      )
    if (key.ofRecord !== undefined) this.slots.byRecordKey.set(key.ofRecord, slot)
    if (from !== slot) this.fill(source, from, undefined)
    const writesCells = origin?.writesCells === true
    if (!after) {
      // A partition's deletion names only a part of the key, and so matches no row.
      if (writesCells && !earlier) this.doubts.note('partition', decoded.record)
      this.keyChanges.deleted(source, earlier)
      return this.fill(source, slot, undefined)
    }
    if (
      operation === 'insert' &&
      !writesCells &&
      earlier &&
      stringify(earlier.plain) !== stringify(after.plain)
    )
      this.doubts.note('replaced', decoded.record)
    const isUnchanged = operation === 'update' ? unchangedTest(origin, before?.plain) : undefined
    const moved = this.keyChanges.former(source)
    const inheritsFrom = moved || operation === 'insert' ? undefined : earlier
    const image =
      writesCells && earlier
        ? carryOverCells(after, earlier)
        : carryOver(carryOver(after, before, isUnchanged), inheritsFrom, isUnchanged)
    this.columns.learn(image, source)
    const version = { ...image, decoded, stamp, former: moved ?? inheritsFrom?.former }
    const isFoundByValue = !keyed || (!key.names && operation !== 'upsert')
    const isStale = slot.stamp !== undefined && happenedBefore(stamp, slot.stamp) === true
    const removal = isFoundByValue && !isStale ? this.removals.repay(version) : undefined
    // The slot is empty as of the removal, which keeps out the changes that lie between the two.
    if (removal) return this.fill(keyed ? removal : source, slot, undefined)
    this.fill(source, slot, version)
    if (!isFoundByValue || slot.version !== version) return
    this.slotOfUnnamed.set(version, slot)
    this.unnamed.add(version)
  }

  /** A tombstone names only the record's key. */
  bury(source: StampedRecord, ofRecord: string): void {
    const slot = this.slots.of(undefined, { names: undefined, ofRecord, columns: undefined })!
    if (slot.version) this.keyChanges.deleted(source, slot.version)
    this.fill(source, slot, undefined)
  }

  patch(
    source: StampedRecord,
    ofRecord: string | undefined,
    text: string,
    numberMode: NumberMode | undefined,
  ): void {
    const { decoded, stamp } = source
    const slot = ofRecord === undefined ? undefined : this.slots.byRecordKey.get(ofRecord)
    const image = slot?.version && patchedImage(slot.version, text, decoded.columns, numberMode)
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
    for (const removal of this.removals.displaceAll(source)) this.rematch(removal, true)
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
    const find = (values: Row): Slot | undefined => {
      const isEarlier = (held: RowVersion): boolean =>
        !happenedBefore(stamp, held.stamp) &&
        (values === image.plain ||
          Object.keys(values).every((name) => Object.hasOwn(held.plain, name)))
      const [version] = this.unnamed.find(values, key.columns, isEarlier)
      return version && this.slotOfUnnamed.get(version)
    }
    const found = find(image.plain) ?? this.slots.underFormerKey(image, key)
    if (found || !key.names) return found
    // The row may have been read before its table's key was known.
    return find(
      Object.fromEntries(
        key.names.map((name) => [name, (getField(image.plain, name) ?? null) as Value]),
      ),
    )
  }

  /** The slot of a row that equals an old row. If there is none yet, the removal is owed. */
  private match(removal: RowVersion, doubted: boolean): Slot | undefined {
    const candidates = this.unnamed.find(
      removal.plain,
      removal.decoded.columns,
      (held) => !happenedBefore(removal.stamp, held.stamp),
    )
    const { value: version } = candidates.next()
    if (version) {
      if (isAmbiguous(removal, version, candidates))
        this.doubts.note('ambiguous', removal.decoded.record)
      this.removals.matched(version, removal)
      return this.slotOfUnnamed.get(version)
    }
    const later = this.removals.displace(removal)
    if (later) this.rematch(later, doubted)
    else this.removals.owe(removal, doubted)
    return undefined
  }

  private rematch(removal: RowVersion, doubted: boolean): void {
    const slot = this.match(removal, doubted)
    if (slot) this.fill(removal, slot, undefined)
  }

  /** Puts a row, or none, in a slot, unless a later change is there already. */
  private fill(
    { decoded, stamp }: Pick<StampedRecord, 'decoded' | 'stamp'>,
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

/** Whether an old row that lacks some of its match's columns also fits a row that differs in those. */
function isAmbiguous(
  removal: RowVersion,
  match: RowVersion,
  others: Iterable<RowVersion>,
): boolean {
  if (Object.keys(match.plain).every((name) => Object.hasOwn(removal.plain, name))) return false
  const matched = stringify(match.plain)
  for (const other of others) if (stringify(other.plain) !== matched) return true
  return false
}

/** Whether a slot's row equals an old row in the fields that both have. */
function holds({ version }: Slot, { plain }: Image, { columns }: RowKey): boolean {
  if (!version) return false
  const shared = Object.keys(plain).filter((name) => Object.hasOwn(version.plain, name))
  return (
    rowIdentity(plain, shared, columns) ===
    rowIdentity(version.plain, shared, version.decoded.columns)
  )
}
