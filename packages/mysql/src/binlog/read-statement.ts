import { RowtailError } from '@rowtail/core'
import type { ApplyContext } from '../schema/catalog.js'
import { charsetNamed } from '../schema/parse-column.js'
import { type Operation, parseStatement } from '../schema/parse-statement.js'
import type { Server } from '../server/server.js'
import type { Query } from './parse-event.js'
import type { Position } from './position.js'
import { stopAt } from './transactions.js'

/** What a logged statement does, read as its session meant it. */
export async function readStatement(
  server: Server,
  { text, database, mode, collations }: Query,
  at: Position,
): Promise<[Operation[], ApplyContext]> {
  const { charsets, mariadb, keyOf, variables } = server
  const [client = 'utf8', serverCharset = charsetNamed(variables.get('character_set_server')!)!] =
    collations.map((id) => server.collations.get(id))
  const sql = (await charsets.decoder(client))(text, 0, text.length)
  try {
    return [parseStatement(sql, { database, mode, mariadb }), { keyOf, at, serverCharset }]
  } catch (error) {
    throw error instanceof RowtailError
      ? stopAt(at, `a statement cannot be read: ${error.reason}`)
      : error
  }
}
