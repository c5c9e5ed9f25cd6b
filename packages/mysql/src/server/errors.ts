import { RowtailError } from '@rowtail/core'
import type { MysqlSettings } from '../options.js'

type Kind =
  | 'BAD_DB'
  | 'NO_SUCH_TABLE'
  | 'BAD_FIELD'
  | 'DEFINITION_CHANGED'
  | 'BINLOG'
  | 'SAME_ID'
  | 'LOGIN'
  | 'DENIED'
  | 'PASSING'

// prettier-ignore
const NUMBERS: Readonly<Record<Kind, readonly number[]>> = {
  BAD_DB: [1049], NO_SUCH_TABLE: [1146], BAD_FIELD: [1054], DEFINITION_CHANGED: [1412], BINLOG: [1236], SAME_ID: [4052],
  LOGIN: [1045, 1130, 1251, 1698, 3159], DENIED: [1044, 1142, 1143, 1227],
  // Too many connections, a shutdown, a lock's time-out, a deadlock, and a query or a connection that was ended.
  PASSING: [1040, 1053, 1158, 1159, 1160, 1161, 1205, 1213, 1317, 1927, 4031],
}

interface DriverError extends Error {
  readonly errno?: number
  readonly code?: string
  readonly fatal?: boolean
}

export function isServerError(error: unknown, ...kinds: Kind[]): boolean {
  const { errno = 0 } = (error instanceof RowtailError ? (error.cause ?? {}) : error) as DriverError
  return kinds.some((kind) => NUMBERS[kind].includes(errno))
}

/** Whether a query failed because its table was altered or dropped after its definition was read. */
export function isChangedTable(error: unknown): boolean {
  return isServerError(error, 'BAD_FIELD', 'NO_SUCH_TABLE', 'BAD_DB', 'DEFINITION_CHANGED')
}

export const isLost = (error: unknown): error is RowtailError =>
  error instanceof RowtailError && error.code === 'CONNECTION_FAILED'

export function grantHint({ username }: MysqlSettings): string {
  return `Run: GRANT SELECT, SHOW DATABASES, REPLICATION SLAVE, REPLICATION CLIENT ON *.* TO '${username}'`
}

/** Our error for one of the driver's. It keeps only the number, since the driver's objects hold the password. */
export function explain(error: unknown, settings: MysqlSettings, loggedIn = true): RowtailError {
  if (error instanceof RowtailError) return error
  const { message, errno, code = '' } = error as DriverError
  const reason = `MySQL at ${settings.hostname}:${settings.port}: ${message || code}`
  const cause = { errno, code }
  const make = (own: RowtailError['code'], hint?: string): RowtailError =>
    new RowtailError(own, reason, { cause, hint })
  if (isServerError(error, 'DENIED') || (loggedIn && isServerError(error, 'LOGIN')))
    return make('NOT_AUTHORIZED', grantHint(settings))
  if (isServerError(error, 'LOGIN'))
    return make(
      'AUTHENTICATION_FAILED',
      "Check 'username' and 'password', and the hosts that the user may come from.",
    )
  if (message.includes('allowPublicKeyRetrieval'))
    return make(
      'AUTHENTICATION_FAILED',
      "Turn TLS on, or set 'jdbc.properties.allowPublicKeyRetrieval' to true.",
    )
  if (/^HANDSHAKE_(?:NO_SSL|SSL)/.test(code) && !/socket|ECONNRESET|EPIPE/.test(message))
    return make(
      'AUTHENTICATION_FAILED',
      "Check 'jdbc.properties.sslMode'. NODE_EXTRA_CA_CERTS names your own authority.",
    )
  if (isServerError(error, 'BINLOG', 'SAME_ID') && /same server/i.test(message))
    return make(
      'INVALID_OPTION',
      "Another copy of this job, or another replica, has the same 'server-id'.",
    )
  if (isServerError(error, 'BINLOG')) return make('OFFSET_OUT_OF_RANGE')
  return make(
    errno! >= 1000 && !isServerError(error, 'PASSING') ? 'DATABASE_ERROR' : 'CONNECTION_FAILED',
  )
}
