import { isConnectWrapper } from '@rowtail/connect-json/internal'
import { hasNewKey, oldKeyOf } from '@rowtail/debezium-json/internal'
import { stringify } from '@rowtail/json'
import { tryJson } from '@rowtail/json/internal'
import { happenedBefore, type RowVersion, type Stamp, type StampedRecord } from './row-version.js'

interface Deletion {
  readonly stamp: Stamp
  readonly version: RowVersion | undefined
}

/** Pairs the delete and the insert that Debezium writes for a changed key, whichever is read first. */
export class KeyChanges {
  /** By the old key, in the order of its partition. */
  private readonly moved = new Map<string, Deletion[]>()
  private lastDeleted: { key: Uint8Array; version: RowVersion | undefined } | undefined

  /** Keeps a deleted row for the insert under its new key. */
  deleted({ decoded, stamp }: StampedRecord, version: RowVersion | undefined): void {
    const { key, headers } = decoded.record
    if (!key) return
    const moves = hasNewKey(headers)
    if (moves) this.deletionsOf(key).push({ stamp, version })
    this.lastDeleted = moves ? undefined : { key, version }
  }

  /** What an inserted row was before, if its record says that its key changed. */
  former({ decoded, stamp }: StampedRecord): RowVersion['former'] {
    const header = oldKeyOf(decoded.record.headers)
    if (!header) return undefined
    const deletions = this.deletionsOf(header)
    const { lastDeleted: last } = this
    const unmarked = last && spell(last.key) === spell(header) ? last : undefined
    return () =>
      (deletions.findLast((deletion) => !happenedBefore(stamp, deletion.stamp)) ?? unmarked)
        ?.version
  }

  private deletionsOf(key: Uint8Array): Deletion[] {
    const id = spell(key)
    if (!this.moved.has(id)) this.moved.set(id, [])
    return this.moved.get(id)!
  }
}

/** A key as those headers spell it, with no schema. */
function spell(bytes: Uint8Array): string {
  const parsed = tryJson(bytes)
  return stringify(isConnectWrapper(parsed) ? parsed.payload : (parsed ?? bytes))
}
