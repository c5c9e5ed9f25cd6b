import { type Connection, createConnection } from 'mysql2/promise'
import { type Database, type DatabaseKind, startDatabase } from './start-database.js'

export const CDC_PASSWORD = 'pa55-w0rd'

/** Root's sessions on a server. */
export interface DatabaseClient {
  readonly port: number
  /** Runs statements as root, and gives the last one's rows with every value as text. */
  sql(this: void, statements: string): Promise<Record<string, string | null>[]>
  /** Another session of root's. */
  connect(this: void): Promise<Connection>
  /** Replaces the session that `sql` uses. */
  reconnect(this: void): Promise<void>
  /** A source's options for a user that has only the documented grants. */
  readonly options: Readonly<Record<string, string>>
  /** Ends the sessions, and leaves the server running. */
  close(this: void): void
}

export interface TestDatabase extends Database, DatabaseClient {}

export async function openDatabaseClient(port: number): Promise<DatabaseClient> {
  const sessions: Connection[] = []
  async function connect(): Promise<Connection> {
    const session = await createConnection({
      host: '127.0.0.1',
      port,
      user: 'root',
      multipleStatements: true,
      charset: 'utf8mb4',
      typeCast: (field) => field.string('utf8'),
    })
    sessions.push(session.on('error', () => {}))
    return session
  }
  let own = await connect()
  return {
    port,
    connect,
    options: { hostname: '127.0.0.1', port: `${port}`, username: 'cdc', password: CDC_PASSWORD },
    async sql(statements) {
      const [results] = (await own.query(`DO 0; ${statements}`)) as unknown as [unknown[]]
      return results.at(-1) as never
    },
    async reconnect() {
      own = await connect()
    },
    close() {
      for (const session of sessions) session.destroy()
    },
  }
}

/** Starts a server with the user `cdc`, and opens a session on it. */
export async function startTestDatabase(
  kind: DatabaseKind,
  args?: readonly string[],
): Promise<TestDatabase> {
  const database = await startDatabase(kind, args)
  const client = await openDatabaseClient(database.port)
  await client.sql(
    `CREATE USER cdc IDENTIFIED BY '${CDC_PASSWORD}'; GRANT SELECT, SHOW DATABASES, REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO cdc`,
  )
  return {
    ...client,
    async restart(signal, more) {
      await database.restart(signal, more)
      await client.reconnect()
    },
    stop() {
      client.close()
      return database.stop()
    },
  }
}
