import { type Database, type DatabaseKind, startDatabase } from './start-database.js'
import { type Connection, createConnection } from 'mysql2/promise'

export const CDC_PASSWORD = 'pa55-w0rd'

export interface TestDatabase extends Database {
  /** Runs statements as root, and gives the last one's rows with every value as text. */
  sql(this: void, statements: string): Promise<Record<string, string | null>[]>
  /** Another session of root's. */
  connect(): Promise<Connection>
  /** A source's options for a user that has only the documented grants. */
  readonly options: Readonly<Record<string, string>>
}

export async function startTestDatabase(
  kind: DatabaseKind,
  args?: readonly string[],
): Promise<TestDatabase> {
  const database = await startDatabase(kind, args)
  const sessions: Connection[] = []
  async function connect(): Promise<Connection> {
    const session = await createConnection({
      host: '127.0.0.1',
      port: database.port,
      user: 'root',
      multipleStatements: true,
      charset: 'utf8mb4',
      typeCast: (field) => field.string('utf8'),
    })
    sessions.push(session.on('error', () => {}))
    return session
  }
  let own = await connect()
  const sql: TestDatabase['sql'] = async (statements) => {
    const [results] = (await own.query(`DO 0; ${statements}`)) as unknown as [unknown[]]
    return results.at(-1) as never
  }
  await sql(
    `CREATE USER cdc IDENTIFIED BY '${CDC_PASSWORD}'; GRANT SELECT, SHOW DATABASES, REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO cdc`,
  )
  return {
    port: database.port,
    sql,
    connect,
    options: {
      hostname: '127.0.0.1',
      port: `${database.port}`,
      username: 'cdc',
      password: CDC_PASSWORD,
    },
    async restart(signal, more) {
      await database.restart(signal, more)
      own = await connect()
    },
    stop: () => (sessions.forEach((session) => session.destroy()), database.stop()),
  }
}
