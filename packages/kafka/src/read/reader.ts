import type { KafkaRecord } from '@rowtail/core'
import type { Client } from '../connection/client.js'
import type { Cursor } from './cursor.js'
import { discover } from './discover.js'
import { fetchRecords } from './fetch-records.js'
import { mergeByTime } from './merge-by-time.js'
import type { Reader, ReadOptions } from './options.js'
import { startRead } from './start-read.js'

/** A read on connections of its own, which it closes when it ends. */
export function createReader(openClient: () => Client, options: ReadOptions): Reader {
  const { from, until, signal, onEvent: tell = () => {} } = options
  let cursors: Cursor[] = []

  async function* read(): AsyncGenerator<readonly KafkaRecord[], void> {
    const client = openClient()
    const close = (): void => client.close()
    signal?.addEventListener('abort', close)
    try {
      if (signal?.aborted) return
      const beginning = await startRead(client, options, tell)
      cursors = beginning.cursors
      tell({ type: 'started', message: `reading ${beginning.partitions.length} partitions` })
      const follows = !until
      const reset = from.at === 'group' ? client.config.settings.autoOffsetReset : undefined
      if (from.at === 'last' || (options.byTime && cursors.length > 1))
        yield* mergeByTime(client, cursors, { tell, follows, reset })
      const expectsMore = watch([
        ...beginning.latecomers.map(async (arrive) => cursors.push(...(await arrive()))),
        ...(follows ? [discover(client, beginning.partitions, cursors, options)] : []),
      ])
      yield* fetchRecords(client, cursors, { tell, follows, reset, expectsMore })
    } catch (error) {
      if (!client.closed) throw error
    } finally {
      signal?.removeEventListener('abort', close)
      close()
    }
  }

  return {
    [Symbol.asyncIterator]: read,
    positions: () =>
      cursors.map(({ topic, partition, start, next, end, stop }) => ({
        topic,
        partition,
        start,
        next,
        end,
        stop,
      })),
  }
}

/** Gives a function that says whether any task still runs, and throws once one has failed. */
function watch(tasks: readonly Promise<unknown>[]): () => boolean {
  let running = tasks.length
  let failure: Error | undefined
  for (const task of tasks)
    task.then(
      () => running--,
      (error: Error) => (failure ??= error),
    )
  return () => {
    if (failure) throw failure
    return running > 0
  }
}
