import type { Row, Value } from '@rowtail/core'
import { isRow } from '@rowtail/core/internal'

/** Whether a value is Kafka Connect's `{ schema, payload }`, and nothing more. */
export function isConnectWrapper(value: Value | undefined): value is Row {
  if (!isRow(value) || !('payload' in value) || Object.keys(value).length !== 2) return false
  const { schema } = value
  return (
    schema === null ||
    (isRow(schema) &&
      /^(?:struct|array|map|string|bytes|boolean|double|float\d*|int\d+)$/.test(
        `${schema.type as string}`,
      ))
  )
}

/**
 * The CDC format whose envelope this is, if any. An application's own event may look much the same, so
 * one that lacks the producer's own marks must hold nothing that the format would pass over.
 */
export function envelopeFormat(value: Value | undefined): string | undefined {
  if (!isRow(value)) return undefined
  const has = (...names: string[]): boolean => names.some((name) => name in value)
  const only = (names: RegExp): boolean => Object.keys(value).every((name) => names.test(name))
  const { op, op_type: oggType, type, payload, source } = value
  if (has('schema') && has('payload') && !has('op'))
    return envelopeFormat(payload) === 'debezium-json' ? 'debezium-json' : undefined
  const fromDatabase =
    isRow(source) && ['connector', 'db', 'table', 'collection'].some((name) => name in source)
  const images =
    has('before', 'after') && only(/^(?:before|after|op|source|ts_[mun]s|transaction)$/)
  if (typeof op === 'string' && /^[crudtm]$/.test(op) && (fromDatabase || images))
    return 'debezium-json'
  if (isRow(source) && has('ddl', 'tableChanges')) return 'debezium-json'
  const goldenGate =
    has('op_ts', 'current_ts', 'pos') ||
    (has('before', 'after') && only(/^(?:before|after|op_type|table|primary_keys|tokens)$/))
  if (typeof oggType === 'string' && /^[IUDT]$/.test(oggType) && goldenGate) return 'ogg-json'
  if (typeof type !== 'string') return undefined
  const ours =
    (has('database') && has('table')) ||
    only(/^(?:data|old|type|database|table|pkNames|primary_key_columns|ts|es)$/)
  if (
    has('isDdl', 'mysqlType') ||
    (Array.isArray(value.data) &&
      /^(?:INSERT|UPDATE|DELETE)$/.test(type) &&
      (ours || has('pkNames', 'sqlType', 'opType')))
  )
    return 'canal-json'
  if (/^(?:insert|update|delete)$/.test(type) && isRow(value.data) && ours) return 'maxwell-json'
  return /^(?:bootstrap|table|database)-/.test(type) && has('database') ? 'maxwell-json' : undefined
}
