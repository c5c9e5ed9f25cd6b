import type { Column, SqlType } from '@rowtail/core'
import { BYTES, logicalType, STRING, VARIANT } from '@rowtail/core/internal'
import { type Node, withoutNull } from './node.js'

const PRIMITIVES = {
  null: 'NULL',
  boolean: 'BOOLEAN',
  int: 'INT',
  long: 'BIGINT',
  float: 'FLOAT',
  double: 'DOUBLE',
} as const

const known = new WeakMap<Node, SqlType>()

/**
 * The SQL type that holds a schema's values. SQL has no unions or recursion, so those are VARIANT,
 * whose values still have the types of their own branches.
 */
export function naturalType(node: Node): SqlType {
  if (!known.has(node)) {
    // A record that reaches itself finds this in the meantime.
    known.set(node, VARIANT)
    const nullable =
      node.kind === 'null' ||
      (node.kind === 'union' && node.branches.some(({ kind }) => kind === 'null'))
    known.set(node, { ...shapeOf(node), nullable })
  }
  return known.get(node)!
}

function shapeOf(node: Node): SqlType {
  if (node.logical) return logicalType(node.logical)
  const nullable = true
  switch (node.kind) {
    case 'union':
      return withoutNull(node) === node ? VARIANT : naturalType(withoutNull(node))
    case 'record':
      return {
        kind: 'ROW',
        fields: node.fields.map(({ name, node }) => ({ name, type: naturalType(node) })),
        nullable,
      }
    case 'array':
      return { kind: 'ARRAY', element: naturalType(node.inner), nullable }
    case 'map':
      return {
        kind: 'MAP',
        key: { ...STRING, nullable: false },
        value: naturalType(node.inner),
        nullable,
      }
    case 'string':
    case 'enum':
      return STRING
    case 'bytes':
      return BYTES
    case 'fixed':
      return { kind: 'VARBINARY', length: Math.max(1, node.size), nullable }
    default:
      return { kind: PRIMITIVES[node.kind], nullable }
  }
}

/** Whether the schema's values are rows. Any other value, such as a bare key, is one column. */
export function holdsRows(node: Node): boolean {
  return withoutNull(node).kind === 'record'
}

/** The columns of a whole message. */
export function naturalColumns(node: Node): readonly Column[] {
  const type = naturalType(node)
  return holdsRows(node) && type.kind === 'ROW' ? type.fields : [{ name: 'value', type }]
}
