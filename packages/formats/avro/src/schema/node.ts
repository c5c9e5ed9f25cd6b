import type { Value } from '@rowtail/core'
import type { Logical } from '@rowtail/core/internal'
import type avsc from 'avsc'

export interface Field {
  readonly name: string
  readonly aliases: readonly string[]
  readonly node: Node
  /** As JSON. */
  readonly default: Value | undefined
  /** The name under which avsc knows it. */
  readonly key: string
}

interface Common {
  /** Its name as a union's branch in Avro's JSON encoding. */
  readonly name: string
  readonly logical: Logical | undefined
  readonly type: avsc.Type
}

type Primitive = 'null' | 'boolean' | 'int' | 'long' | 'float' | 'double' | 'string' | 'bytes'

/** A parsed schema. Named types are shared, and a record may contain itself. */
export type Node = Common &
  (
    | { readonly kind: Primitive }
    | { readonly kind: 'fixed'; readonly size: number }
    | {
        readonly kind: 'enum'
        readonly symbols: readonly string[]
        readonly default: Value | undefined
      }
    | { readonly kind: 'array'; readonly inner: Node }
    | { readonly kind: 'map'; readonly inner: Node }
    | { readonly kind: 'union'; readonly branches: readonly Node[] }
    | { readonly kind: 'record'; readonly fields: readonly Field[] }
  )

export type NodeOf<Kind extends Node['kind']> = Extract<Node, { kind: Kind }>

/** The one branch of a union that is not null, or the node itself. */
export function withoutNull(node: Node): Node {
  const others = node.kind === 'union' ? node.branches.filter(({ kind }) => kind !== 'null') : []
  return others.length === 1 ? others[0]! : node
}

/** A node in words, for an error. */
export function describeNode({ kind, logical }: Node): string {
  return `Avro ${logical && logical.kind !== 'text' ? `${logical.kind} (${kind})` : kind}`
}
