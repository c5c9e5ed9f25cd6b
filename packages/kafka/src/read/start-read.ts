import { isPassing } from '../connection/broker-error.js'
import type { Client } from '../connection/client.js'
import { groupBy, type LedPartition, nameOf } from '../partitions.js'
import type { Cursor } from './cursor.js'
import type { ReadEvent, ReadOptions } from './options.js'
import { findWanted, planRead } from './plan.js'

/** How a read begins. */
export interface Beginning {
  readonly partitions: readonly LedPartition[]
  readonly cursors: Cursor[]
  /** For each leader that is away, a function that waits for it and gives its cursors. */
  readonly latecomers: readonly (() => Promise<Cursor[]>)[]
}

/** How long the other partitions wait for a leader to answer. */
const ROLL_CALL = 2000

/** Places the cursors whose leaders answer, so that one broker that is away does not hold up the rest. */
export async function startRead(
  client: Client,
  options: ReadOptions,
  tell: (event: ReadEvent) => void,
): Promise<Beginning> {
  const { from, until } = options
  const patience = until ? client.config.settings.patience : Infinity

  /** `told` is whether the outage has been reported already. */
  async function outlast<T>(action: () => Promise<T>, told = false): Promise<T> {
    const deadline = Date.now() + patience

    for (let tries = 0; ; tries++) {
      try {
        const result = await action()
        if (told) tell({ type: 'reconnected', message: 'reconnected' })
        return result
      } catch (error) {
        if (!isPassing(error) || client.closed || Date.now() > deadline) throw error
        if (error.option === 'advertised.listeners') throw error
        if (!told && tries > 0) {
          told = true
          tell({ type: 'disconnected', message: `${error.reason}; trying again` })
        }
        await client.pause(250)
      }
    }
  }

  const partitions = await outlast(() => findWanted(client, options, tell))
  // A bounded read of the last records would be wrong without all of them, so it waits.
  const away = from.at === 'last' && until ? [] : await findAway(client, partitions)
  const absent = new Set(away.flat())
  const present = partitions.filter((partition) => !absent.has(partition))
  const cursors = await outlast(() => planRead(client, present, options, tell))

  const late = from.at === 'last' ? { from: { at: 'latest' } as const } : options
  const latecomers = away.map((group) => () => {
    const loss = from.at === 'last' ? ', and its last records are left out' : ''
    const message = `the leader of ${group.map(nameOf).join(', ')} does not answer${loss}; trying again`
    tell({ type: 'disconnected', message })
    return outlast(() => planRead(client, group, late, tell), true)
  })
  return { partitions, cursors, latecomers }
}

/** The partitions of each leader that does not answer, provided that some other one does. */
async function findAway(
  client: Client,
  partitions: readonly LedPartition[],
): Promise<LedPartition[][]> {
  const away = groupBy(partitions, ({ leader }) => leader)
  const leaders = [...away.keys()]
  if (leaders.length < 2) return []
  const calls = leaders.map((leader) => client.node(leader).then(() => away.delete(leader)))
  await Promise.any(calls).catch(() => {})
  await Promise.race([Promise.allSettled(calls), client.pause(ROLL_CALL)])
  return away.size < leaders.length ? [...away.values()] : []
}
