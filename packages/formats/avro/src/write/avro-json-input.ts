// Users hand `produce` rows in two spellings: as Rowtail prints them, and in Avro's own JSON encoding.
// The two differ in bytes, which are base64 in one and a character for each byte in the other, and a text such
// as "abcd" is valid in both. So a whole input is in one spelling. It is Avro's own once a row wraps a nullable value
// in its branch's name, as in {"string": "north"}, which Rowtail never prints.
import { isRow, limits } from '@rowtail/core'
import { getField } from '@rowtail/core/internal'
import { type Node, withoutNull } from '../schema/node.js'
import { couldHold, namedBranch } from '../schema/union-branches.js'

/** Whether a row shows that it is in Avro's own JSON encoding. */
export function showsAvroJson(node: Node, value: unknown, depth = 0): boolean {
  if (typeof value !== 'object' || value === null || depth > limits.nesting) return false
  const inside = (inner: Node, item: unknown): boolean => showsAvroJson(inner, item, depth + 1)
  switch (node.kind) {
    case 'record':
      return (
        isRow(value) && node.fields.some((field) => inside(field.node, getField(value, field.name)))
      )
    case 'array':
      return Array.isArray(value) && value.some((item) => inside(node.inner, item))
    case 'map':
      return isRow(value) && Object.values(value).some((item) => inside(node.inner, item))
    case 'union': {
      const named = namedBranch(node, value)
      const only = withoutNull(node)
      // Among several branches, both spellings may name one.
      if (only === node) return named !== undefined && inside(...named)
      return (named !== undefined && !isOwnValue(...named)) || inside(only, value)
    }
    default:
      return false
  }
}

/** Whether `{ [the branch's name]: held }` is a value of the branch itself: a map with the key `map`, say. */
function isOwnValue(branch: Node, held: unknown): boolean {
  if (branch.kind === 'record') return branch.fields.some(({ name }) => name === branch.name)
  if (branch.kind !== 'map') return false
  const { inner } = branch
  const valueNodes = inner.kind === 'union' ? inner.branches : [inner]
  return !isRow(held) || valueNodes.some((node) => couldHold(node, held))
}

/** The bytes of a text in which each character stands for one, or `undefined` if one is too large for that. */
export function bytesOfCharacters(text: string): Buffer | undefined {
  return /[\u0100-\uffff]/.test(text) ? undefined : Buffer.from(text, 'latin1')
}
