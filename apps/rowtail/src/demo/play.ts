import { setTimeout as sleep } from 'node:timers/promises'
import { catalog } from './catalog.js'
import type { DemoCommit } from './demo-cluster.js'
import { BROKEN, type DemoRecord, order, partitionOf, PARTITIONS } from './orders.js'
import { customerChange, payment, reading } from './other-topics.js'

/** The records that each topic has before the screen opens. */
export const BACKLOG = 40

const MAKERS = { orders: order, customers: customerChange, payments: payment, sensors: reading }
const PAUSES = [900, 350, 1400, 600, 250, 1100]

export const TOPICS: readonly string[] = [...Object.keys(MAKERS), 'catalog']

const step = (number: number, timestamp: number): DemoRecord[] =>
  Object.values(MAKERS).map((make) => make(number, timestamp))

export function backlog(now: number): DemoRecord[] {
  return Array.from({ length: BACKLOG }, (_, number) =>
    step(number, now - (BACKLOG - number) * 773),
  )
    .flat()
    .concat(catalog(now - 3_600_000))
}

/** The commits, after some orders, of a consumer that cannot get past the broken one. */
export function stalledCommits(orders: number): DemoCommit[] {
  const partitions = Array.from({ length: orders }, (_, number) => partitionOf(number))
  return Array.from({ length: PARTITIONS }, (_, partition) => {
    const read = partition === partitionOf(BROKEN) ? partitions.slice(0, BROKEN) : partitions
    return {
      topic: 'orders',
      partition,
      offset: BigInt(read.filter((own) => own === partition).length),
    }
  })
}

/** Hands over the records that follow the backlog, at a shop's pace, until `signal` aborts. */
export async function play(
  write: (records: DemoRecord[]) => Promise<void> | void,
  signal: AbortSignal,
): Promise<void> {
  for (let number = BACKLOG; ; number++) {
    await sleep(PAUSES[number % PAUSES.length], undefined, { signal }).catch(() => {})
    if (signal.aborted) return
    await write(step(number, Date.now()))
  }
}
