import { optionError } from '@rowtail/core/internal'
import type { MysqlSettings } from '../options.js'
import type { KeyOf } from '../schema/catalog.js'
import { charsetNamed } from '../schema/parse-column.js'
import { Charsets } from '../values/charsets.js'
import { Session } from './session.js'

/** A server that has been reached, and found fit to read from. */
export interface Server {
  readonly settings: MysqlSettings
  readonly session: Session
  readonly mariadb: boolean
  readonly variables: ReadonlyMap<string, string>
  readonly keyOf: KeyOf
  readonly charsets: Charsets
  /** The character set of each collation's number. */
  readonly collations: ReadonlyMap<number, string>
  readonly signal: AbortSignal | undefined
  /** Tells something, unless it has been told before. */
  readonly notify: (message: string) => void
  readonly report: (message: string) => void
}

const NEEDS: readonly (readonly [variable: string, value: string, fix: string])[] = [
  ['log_bin', 'ON', 'Start the server with --log-bin.'],
  ['binlog_format', 'ROW', 'Set binlog_format = ROW.'],
  ['binlog_row_image', 'FULL', 'Set binlog_row_image = FULL.'],
  ['binlog_row_value_options', '', "Set binlog_row_value_options = ''."],
  ['binlog_transaction_compression', 'OFF', 'Set binlog_transaction_compression = OFF.'],
  ['binlog_alter_two_phase', 'OFF', 'Set binlog_alter_two_phase = OFF.'],
]

export async function openServer(
  base: Pick<Server, 'settings' | 'signal' | 'notify' | 'report'>,
): Promise<Server> {
  const { hostname, port } = base.settings
  const session = await Session.open(base.settings)
  try {
    const variables = new Map(
      (await session.texts('SHOW GLOBAL VARIABLES')).map(([name, value = '']) => [name!, value]),
    )
    for (const [name, value, fix] of NEEDS)
      if ((variables.get(name) ?? value) !== value)
        throw optionError(
          name,
          `MySQL at ${hostname}:${port} has ${name} = ${variables.get(name)}, so its changes cannot be read`,
          fix,
        )
    const folds = variables.get('lower_case_table_names') !== '0'
    const collations = await session.texts(
      'SELECT id, character_set_name FROM information_schema.collations WHERE id IS NOT NULL',
    )
    return {
      ...base,
      session,
      variables,
      mariadb: /mariadb/i.test(variables.get('version')!),
      keyOf: (id) => (folds ? id.join('\0').toLowerCase() : id.join('\0')),
      charsets: new Charsets(base.settings),
      collations: new Map(collations.map(([id, name]) => [Number(id), charsetNamed(name!)!])),
    }
  } catch (error) {
    session.close()
    throw error
  }
}
