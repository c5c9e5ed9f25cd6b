import type { KafkaRecord } from '@rowtail/core'
import { stringify } from '@rowtail/json'
import { isConnectWrapper, tryJson } from '@rowtail/json/internal'
import type { RowVersion } from './row-version.js'

type Link = NonNullable<RowVersion['former']>

/** Pairs the delete and the insert that Debezium writes for a changed key, whichever is read first. */
export class KeyChanges {
  private readonly waiting = new Map<string, { side: 'delete' | 'insert'; link: Link }[]>()
  private lastDeleted: { key: Uint8Array; version: RowVersion | undefined } | undefined

  /** Keeps a deleted row for the insert under its new key. */
  deleted({ key, headers }: KafkaRecord, version: RowVersion | undefined): void {
    if (!key) return
    if (headers.some((header) => header.key === '__debezium.newkey'))
      this.link(spell(key), 'delete').version = version
    else this.lastDeleted = { key, version }
  }

  /** What an inserted row was before, if its record says that its key changed. */
  former({ headers }: KafkaRecord): Link | undefined {
    const header = headers.find(({ key }) => key === '__debezium.oldkey')?.value
    if (!header) return undefined
    const { lastDeleted: last } = this
    return last && spell(last.key) === spell(header)
      ? { version: last.version }
      : this.link(spell(header), 'insert')
  }

  private link(oldKey: string, side: 'delete' | 'insert'): Link {
    const queue = this.waiting.get(oldKey) ?? []
    const other = queue[0]?.side !== side && queue.shift()
    const link = other ? other.link : {}
    if (!other) queue.push({ side, link })
    if (queue.length > 0) this.waiting.set(oldKey, queue)
    else this.waiting.delete(oldKey)
    return link
  }
}

/** A key as those headers spell it, with no schema. */
function spell(bytes: Uint8Array): string {
  const parsed = tryJson(bytes)
  return stringify(isConnectWrapper(parsed) ? parsed.payload : (parsed ?? bytes))
}
