// The binlog library logs in as a replica and asks for the dump. Its own events have rounded numbers and
// today's column names, so its command is made to hand over the bytes. Its version is pinned for that.
import type { Server } from '../server/server.js'

export type DumpStart =
  { readonly file: string; readonly offset: number } | { readonly gtids: string }

export interface DumpListener {
  /** One event, with its header and any checksum. */
  onEvent(bytes: Buffer): void
  /** With no error, a dump that does not follow has reached the end. */
  onEnd(error?: unknown): void
}

export interface Dump {
  /** Whether the events before the first file's description have checksums. */
  readonly checksums: boolean
  pause(): void
  resume(): void
  close(): void
}

interface Packet {
  readonly buffer: Buffer
  readonly offset: number
  readonly end: number
  isEOF(): boolean
}

interface Command {
  start(...args: unknown[]): unknown
  onResult?(error: unknown): void
}

interface Connection extends Omit<Dump, 'checksums' | 'close'> {
  addCommand(command: Command): unknown
  query(sql: string, done: () => void): unknown
  destroy(): void
  readonly stream: { destroy(): void }
}

interface Client {
  readonly useChecksum: boolean
  readonly connection: Connection | null
  readonly ctrlConnection: Connection | null
  on(event: 'ready' | 'error', listener: (error?: unknown) => void): void
  start(options: object): void
}

/** How often a quiet server sends a sign of life, in milliseconds. */
export const HEARTBEAT = 5000

/** Older files may have checksums where the server no longer writes any. */
const CHECKSUMS =
  '@master_binlog_checksum = @@global.binlog_checksum, @source_binlog_checksum = @@global.binlog_checksum'

/** Only a dump with a `serverId` follows. Without one it disturbs no other reader. */
export async function openDump(
  { session }: Server,
  from: DumpStart,
  serverId: number | undefined,
  listener: DumpListener,
): Promise<Dump> {
  const { default: ZongJi } = await import('@vlasky/zongji')
  const client = new ZongJi(session.config) as unknown as Client
  function receive(packet: Packet): unknown {
    if (packet.isEOF()) return (listener.onEnd(), null)
    listener.onEvent(packet.buffer.subarray(packet.offset + 1, packet.end))
    return receive
  }
  client.on('error', (error) => listener.onEnd(error))
  client.on('ready', () => {
    const connection = client.connection!
    client.ctrlConnection!.destroy()
    connection.query(
      `SET @master_heartbeat_period = ${HEARTBEAT * 1e6}, @source_heartbeat_period = ${HEARTBEAT * 1e6}, net_write_timeout = 3600, ${CHECKSUMS}`,
      () => {},
    )
    const add = connection.addCommand.bind(connection)
    connection.addCommand = (command) => {
      const start = command.start.bind(command)
      command.start = (...args) => (start(...args), receive)
      command.onResult = (error) => listener.onEnd(error)
      return add(command)
    }
  })
  client.start({
    // The library takes the number 0 for no id, and sends 1.
    serverId: serverId ?? '0',
    nonBlock: serverId === undefined,
    ...('gtids' in from ? { gtidSet: from.gtids } : { filename: from.file, position: from.offset }),
  })
  return {
    get checksums() {
      return client.useChecksum
    },
    pause: () => client.connection?.pause(),
    resume: () => client.connection?.resume(),
    close: () =>
      [client.connection, client.ctrlConnection].forEach(
        (own) => (own?.destroy(), own?.stream.destroy()),
      ),
  }
}
