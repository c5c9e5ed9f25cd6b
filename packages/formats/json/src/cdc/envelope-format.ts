import type { Value } from '@rowtail/core'
import { isRow } from '@rowtail/core/internal'

/** The CDC format whose envelope this is, if any. */
export function envelopeFormat(value: Value | undefined): string | undefined {
  if (!isRow(value)) return undefined
  const has = (...names: string[]): boolean => names.some((name) => name in value)
  const { op, op_type: oggType, type, payload, source } = value
  if (has('schema') && has('payload') && !has('op'))
    return envelopeFormat(payload) === 'debezium-json' ? 'debezium-json' : undefined
  if (typeof op === 'string' && /^[crudtm]$/.test(op) && (has('before', 'after') || isRow(source)))
    return 'debezium-json'
  if (isRow(source) && has('ddl', 'tableChanges')) return 'debezium-json'
  if (typeof oggType === 'string' && /^[IUDT]$/.test(oggType) && has('before', 'after', 'op_ts'))
    return 'ogg-json'
  if (typeof type !== 'string') return undefined
  if (
    has('isDdl', 'mysqlType') ||
    (Array.isArray(value.data) && /^(?:INSERT|UPDATE|DELETE)$/.test(type))
  )
    return 'canal-json'
  const onlyMaxwells = Object.keys(value).length === 2 || has('database', 'table')
  if (/^(?:insert|update|delete)$/.test(type) && isRow(value.data) && onlyMaxwells)
    return 'maxwell-json'
  return /^(?:bootstrap|table|database)-/.test(type) && has('database') ? 'maxwell-json' : undefined
}
