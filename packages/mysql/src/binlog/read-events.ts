import { crc32 } from 'node:zlib'
import { RowtailError } from '@rowtail/core'
import { explain } from '../server/errors.js'
import type { Server } from '../server/server.js'
import { type DumpStart, HEARTBEAT, openDump } from './open-dump.js'
import { FIRST_OFFSET } from './position.js'

/** One event of a file. `offset` is where it starts, and `end` where the next does. */
export interface LogEvent {
  readonly type: number
  /** Epoch milliseconds, in whole seconds. */
  readonly time: number
  readonly body: Buffer
  readonly file: string
  readonly offset: number
  readonly end: number
  readonly origin: string
}

export const FORMAT_DESCRIPTION = 15
const [ROTATE, HEADER, ARTIFICIAL] = [4, 19, 0x20]
const HEARTBEATS = [27, 41]
/** The socket waits while this many bytes of events do. */
const MOST_WAITING = 256 * 1024

/** The events from a place, as many at a time as have arrived. A follow gives none now and then while it is quiet. */
export async function* readEvents(
  server: Server,
  from: DumpStart,
  serverId?: number,
): AsyncGenerator<LogEvent[], void> {
  const { settings, signal } = server
  let [waiting, size, wake] = [[] as Buffer[], 0, (): void => {}]
  let ended: { error: unknown } | undefined
  const end = (error?: unknown): void => ((ended ??= { error }), wake())
  const onEvent = (bytes: Buffer): void => {
    waiting.push(bytes)
    if ((size += bytes.length) > MOST_WAITING) dump.pause()
    wake()
  }
  const dump = await openDump(server, from, serverId, { onEvent, onEnd: end })
  const stop = (): void => end(signal!.reason)
  signal?.addEventListener('abort', stop)
  let [file, reached, origin] = ['', 0, '']
  let checksums: boolean | undefined

  function frame(bytes: Buffer): LogEvent | undefined {
    const [type, next] = [bytes[4]!, bytes.readUInt32LE(13)]
    if (type === FORMAT_DESCRIPTION) {
      checksums = bytes[bytes.length - 5] === 1
      origin = `${bytes.readUInt32LE(5)}@${bytes.readUInt32LE(0)}`
    }
    const body = bytes.subarray(HEADER, bytes.length - ((checksums ?? dump.checksums) ? 4 : 0))
    if (type === ROTATE) {
      file = body.toString('utf8', 8)
      return void (reached = Math.max(FIRST_OFFSET, Number(body.readBigUInt64LE(0))))
    }
    if (HEARTBEATS.includes(type) || (bytes[17]! & ARTIFICIAL) !== 0) return undefined
    // An offset has 32 bits in an event, and MariaDB leaves some out.
    const length = type === FORMAT_DESCRIPTION && next === 0 ? 0 : bytes.length
    reached += next === 0 ? length : (next - reached) >>> 0
    const event = {
      type,
      time: bytes.readUInt32LE(0) * 1000,
      body,
      file,
      offset: reached - length,
      end: reached,
      origin,
    }
    if (
      checksums &&
      type !== FORMAT_DESCRIPTION &&
      crc32(bytes.subarray(0, -4)) !== bytes.readUInt32LE(bytes.length - 4)
    )
      throw new RowtailError(
        'MALFORMED_MESSAGE',
        `${file}:${event.offset}: no event starts here, or its checksum is wrong`,
      )
    return event
  }

  try {
    for (;;) {
      signal?.throwIfAborted()
      if (waiting.length === 0 && !ended) {
        const timer = setTimeout(
          end,
          Math.max(6 * HEARTBEAT, settings.connectTimeout),
          new Error('it has gone silent'),
        )
        await new Promise<void>((resolve) => (wake = resolve))
        clearTimeout(timer)
      }
      if (waiting.length === 0 && ended) break
      const arrived = waiting
      ;[waiting, size] = [[], 0]
      yield arrived.flatMap((bytes) => frame(bytes) ?? [])
      dump.resume()
    }
    signal?.throwIfAborted()
    if (ended.error || serverId !== undefined)
      throw explain(ended.error ?? new Error('it ended the binlog stream'), settings)
  } finally {
    signal?.removeEventListener('abort', stop)
    dump.close()
  }
}
