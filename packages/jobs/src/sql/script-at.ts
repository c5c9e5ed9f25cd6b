import type { InsertStatement, Script } from '@rowtail/sql'

/** A script as one of its statements sees it: with the tables, settings and hints that hold there. */
export function scriptAt(script: Script, insert: InsertStatement): Script {
  return { ...script, ...insert.scope, views: [], queries: [], inserts: [insert] }
}
