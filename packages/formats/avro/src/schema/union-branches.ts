// A union's value is shown bare wherever that says which branch it is, and else as `{ branch: value }`.
import type { Value } from '@rowtail/core'
import { fitInteger, isRow, toBase64 } from '@rowtail/core/internal'
import type { Node, NodeOf } from './node.js'

/** Which branch has the first claim on a bare value. Records come before maps, and the narrow before the wide. */
const CLAIMS: readonly Node['kind'][] = [
  'boolean',
  'int',
  'long',
  'double',
  'float',
  'enum',
  'string',
  'bytes',
  'fixed',
  'array',
  'record',
  'map',
]

/** The branches other than null, in the order in which they are offered a bare value. */
export function branchesByClaim({ branches }: NodeOf<'union'>): Node[] {
  // A date or a decimal is text that a plain string could hold as well.
  const claim = ({ kind, logical }: Node): number =>
    logical ? CLAIMS.indexOf('string') + 0.5 : CLAIMS.indexOf(kind)
  return branches.filter(({ kind }) => kind !== 'null').sort((a, b) => claim(a) - claim(b))
}

/** Whether a branch's value, in JavaScript or in JSON, could be taken for another branch's. */
export function compileNeedsName(union: NodeOf<'union'>, branch: Node): (value: Value) => boolean {
  const all = branchesByClaim(union)
  if (all.length < 2) return () => false
  // Of two records with the same fields, neither is the obvious one.
  const rivals = all.filter(
    (other, index) =>
      other !== branch && (index < all.indexOf(branch) || (isRecord(other) && isRecord(branch))),
  )
  const fitsAnother = (value: Value): boolean => {
    // JSON spells NaN and the infinities as text, which a later branch may claim.
    const isSpelledAsText = typeof value === 'number' && !Number.isFinite(value)
    if (isSpelledAsText && all.some((other) => couldHold(other, String(value)))) return true
    return rivals.some((rival) => couldHold(rival, value))
  }
  return (value) =>
    value !== null && (fitsAnother(value) || namedBranch(union, value) !== undefined)
}

/** The branch that a value such as `{ long: 5 }` names, with what it holds. */
export function namedBranch(
  { branches }: NodeOf<'union'>,
  input: unknown,
): readonly [Node, unknown] | undefined {
  const entries = entriesOf(input)
  const branch =
    entries?.length === 1 &&
    branches.find(({ name, kind }) => name === entries[0]![0] && kind !== 'null')
  return branch ? [branch, entries[0]![1]] : undefined
}

/** Whether the value looks like one of this branch's own. */
export function couldHold(node: Node, value: unknown): boolean {
  const text =
    value instanceof Uint8Array
      ? toBase64(value)
      : typeof value === 'number' && !Number.isFinite(value)
        ? String(value)
        : value
  const number = typeof text === 'number' || typeof text === 'bigint' ? text : undefined
  if (node.logical) return typeof text === 'string'
  switch (node.kind) {
    case 'boolean':
      return typeof value === 'boolean'
    case 'int':
    case 'long':
      return (
        number !== undefined &&
        Number.isInteger(Number(number)) &&
        !Object.is(number, -0) &&
        fitInteger(number, { kind: node.kind === 'int' ? 'INT' : 'BIGINT', nullable: true }) !==
          undefined
      )
    case 'float':
    case 'double':
      return typeof value === 'number'
    case 'enum':
      return node.symbols.includes(text as string)
    case 'array':
      return Array.isArray(value)
    case 'map':
      return entriesOf(value) !== undefined
    case 'record': {
      const names = entriesOf(value)?.map(([name]) => name)
      return (
        names?.length === node.fields.length &&
        node.fields.every(({ name }) => names.includes(name))
      )
    }
    default:
      return typeof text === 'string'
  }
}

const isRecord = ({ kind, logical }: Node): boolean => kind === 'record' && !logical

function entriesOf(value: unknown): [unknown, unknown][] | undefined {
  return value instanceof Map ? [...value] : isRow(value) ? Object.entries(value) : undefined
}
