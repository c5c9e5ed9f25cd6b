import { isRow, type Row } from '@rowtail/core'

const PLAIN_MEMBERS = ['data', 'old', 'type', 'database', 'table', 'primary_key_columns', 'ts']

/** An application's own event may look much the same, so one that names no table must hold nothing else. */
export function isEnvelope(message: Row): boolean {
  const { type, data } = message
  if (typeof type !== 'string') return false
  if (/^(?:bootstrap|table|database)-/.test(type)) return 'database' in message
  if (!/^(?:insert|update|delete)$/.test(type) || !isRow(data)) return false
  const namesTable = 'database' in message && 'table' in message
  return namesTable || Object.keys(message).every((name) => PLAIN_MEMBERS.includes(name))
}
