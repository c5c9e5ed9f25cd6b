import { formatType, RowtailError, type Value } from '@rowtail/core'
import { asExactNumber, decodeUtf8, quoteText, toHex, wrongCall } from '@rowtail/core/internal'
import type { Table } from '@rowtail/table'
import type { Line } from '../state/line.js'
import { sqlName } from '../state/search.js'
import { HEADERS, SCHEMA } from './record-tree.js'
import type { TreeNode } from './tree.js'

/** The ways to write a value, the most readable first. */
function literalsOf(value: Value): string[] {
  if (value instanceof Uint8Array) {
    const text = decodeUtf8(value)
    return [...(text === undefined ? [] : [quoteText(text)]), `X'${toHex(value)}'`]
  }
  if (typeof value === 'string') return [quoteText(value)]
  if (typeof value === 'object' && !asExactNumber(value)) return []
  const text = `${value as number}`
  return [text, quoteText(text)]
}

/** The sections whose values a condition reaches through a name. Those of a row need none. */
const SECTION_NAMES = new Map([
  [HEADERS, 'headers'],
  [SCHEMA, 'schema'],
])

function sqlPath({ parent, step, name }: TreeNode): string | undefined {
  if (!parent) return SECTION_NAMES.get(name) ?? ''
  const start = sqlPath(parent)
  if (start === undefined || step === undefined) return undefined
  return typeof step === 'string'
    ? `${start && `${start}.`}${sqlName(step)}`
    : `${start}[${literalsOf(step.key)[0]}]`
}

/** A condition for the records that have a node's value in its place. It is tried on the line's own row first. */
export function fieldCondition(node: TreeNode, { decoded, row = {} }: Line, table: Table): string {
  const { value, type } = node
  const path = value === undefined ? undefined : sqlPath(node)
  const literals = value == null ? [] : literalsOf(value)
  const tests =
    value === null
      ? ['IS NULL']
      : [
          ...literals,
          ...(type ? literals.map((text) => `CAST(${text} AS ${formatType(type)})`) : []),
        ].map((text) => `= ${text}`)
  const holds = (condition: string): boolean => {
    try {
      return table.where(condition)(decoded, { kind: '+I', row })
    } catch (error) {
      if (error instanceof RowtailError) return false
      throw error
    }
  }
  const found = path && tests.map((test) => `${path} ${test}`).find(holds)
  if (found) return found
  throw wrongCall(
    'this is no value to filter on',
    'Move to a plain value of the row, a header or the key.',
  )
}
