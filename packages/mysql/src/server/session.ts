import type { Connection, ConnectionOptions } from 'mysql2'
import type { MysqlSettings } from '../options.js'
import { explain } from './errors.js'

export type RawRow = readonly (Buffer | null)[]

/** Values come as the bytes that the columns hold, times in UTC, and statements in one spelling. */
const SET_UP =
  "SET character_set_results = binary, time_zone = '+00:00', sql_mode = 'ALLOW_INVALID_DATES', sql_quote_show_create = 1, autocommit = 1, sql_select_limit = 18446744073709551615"

/** One connection, for queries. */
export class Session {
  /** What reached the server, with TLS settled. */
  readonly config: ConnectionOptions
  private readonly connection: Connection
  private readonly settings: MysqlSettings
  private readonly waiting = new Set<(error: Error) => void>()

  private constructor(connection: Connection, config: ConnectionOptions, settings: MysqlSettings) {
    this.connection = connection.on('error', () => {})
    this.config = config
    this.settings = settings
  }

  /** It uses TLS whenever the server offers it, unless the options say otherwise. */
  static async open(settings: MysqlSettings): Promise<Session> {
    const { createConnection } = (await import('mysql2')).default
    const sslMode = settings.sslMode ?? (settings.useSsl === false ? 'DISABLED' : 'PREFERRED')
    const plain = {
      host: settings.hostname,
      port: settings.port,
      user: settings.username,
      password: settings.password,
      connectTimeout: settings.connectTimeout,
      allowPublicKeyRetrieval: settings.fetchesPublicKey,
      charset: 'utf8mb4',
      flags: ['-LOCAL_FILES'],
      keepAliveInitialDelay: 30_000,
    }
    const ssl = {
      rejectUnauthorized: sslMode.startsWith('VERIFY'),
      verifyIdentity: sslMode === 'VERIFY_IDENTITY',
    }
    for (
      let config: ConnectionOptions = sslMode === 'DISABLED' ? plain : { ...plain, ssl };
      ;
      config = plain
    ) {
      const session = new Session(createConnection(config), config, settings)
      try {
        await session.run(SET_UP)
        return session
      } catch (error) {
        session.close()
        if (
          sslMode !== 'PREFERRED' ||
          (error as { code?: string }).code !== 'HANDSHAKE_NO_SSL_SUPPORT'
        )
          throw explain(error, settings, false)
      }
    }
  }

  rows(sql: string): Promise<RawRow[]> {
    return this.run(sql).catch((error: unknown) => Promise.reject(explain(error, this.settings)))
  }

  async texts(sql: string): Promise<(string | undefined)[][]> {
    return (await this.rows(sql)).map((row) => row.map((value) => value?.toString()))
  }

  close(): void {
    this.connection.destroy()
    for (const reject of this.waiting) reject(new Error('the connection was closed'))
  }

  private run(sql: string): Promise<RawRow[]> {
    return new Promise((resolve, reject) => {
      this.waiting.add(reject)
      this.connection.query({ sql, rowsAsArray: true, typeCast: false }, (error, rows) => {
        this.waiting.delete(reject)
        if (error) reject(error)
        else resolve(Array.isArray(rows) ? (rows as unknown as RawRow[]) : [])
      })
    })
  }
}
