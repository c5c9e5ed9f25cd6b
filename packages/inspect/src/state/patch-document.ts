import { type Column, encodeUtf8, type Row, RowtailError, type Value } from '@rowtail/core'
import {
  checkUntyped,
  getField,
  isRow,
  type NumberMode,
  numberModeOption,
  setField,
} from '@rowtail/core/internal'
import { debeziumJson } from '@rowtail/debezium-json'
import { stringify } from '@rowtail/json'
import { tryJson } from '@rowtail/json/internal'
import type { Image } from './row-changes.js'

/**
 * Applies a MongoDB update to a document: an `updateDescription`, or an oplog entry in either of its
 * versions. It gives `undefined` for one that it cannot apply.
 */
function patchDocument(
  document: Row,
  text: string,
  numberMode: NumberMode | undefined,
): Row | undefined {
  const parse = (json: string): Value | undefined => tryJson(Buffer.from(json), numberMode)
  const patch = parse(text)
  if (!isRow(patch)) return undefined
  const result = checkUntyped(document, 0) as Row
  const { updatedFields, removedFields, truncatedArrays, $set, $unset, diff } = patch
  if ('$v' in patch && isRow(diff)) return applyDiff(result, diff) ? result : undefined
  const names = Object.keys(patch)
  const described = 'updatedFields' in patch || 'removedFields' in patch
  // With no operator, it replaces the document.
  if (!described && !names.some((name) => name.startsWith('$')))
    return { _id: document._id ?? null, ...patch }
  if (!described && names.some((name) => !/^\$(?:v|set|unset)$/.test(name))) return undefined
  for (const cut of Array.isArray(truncatedArrays) ? truncatedArrays : []) {
    const place = isRow(cut) ? locate(result, `${cut.field as string}`) : undefined
    const items = place && getField(...place)
    if (!Array.isArray(items)) return undefined
    items.length = Number((cut as Row).size ?? (cut as Row).newSize)
  }
  const updated =
    typeof updatedFields === 'string' ? parse(updatedFields) : (updatedFields ?? $set ?? {})
  if (!isRow(updated)) return undefined
  const removed = Array.isArray(removedFields)
    ? (removedFields as string[])
    : Object.keys($unset ?? {})
  const edits = [...removed.map((path) => [path, undefined] as const), ...Object.entries(updated)]
  for (const [path, value] of edits) {
    const place = locate(result, path)
    if (!place || !put(...place, value)) return undefined
  }
  return result
}

const isContainer = (value: unknown): value is object => isRow(value) || Array.isArray(value)

/** The container and the last name of a dotted path. Objects that are missing on the way are made. */
function locate(document: Row, path: string): [container: object, name: string] | undefined {
  const names = path.split('.')
  let container: unknown = document
  for (const name of names.slice(0, -1)) {
    if (getField(container as object, name) == null && !put(container as object, name, {}))
      return undefined
    container = getField(container as object, name)
    if (!isContainer(container)) return undefined
  }
  return [container as object, names.at(-1)!]
}

/** MongoDB pads an array with nulls, and leaves a null where an element is removed. */
function put(container: object, name: string, value: Value | undefined): boolean {
  if (Array.isArray(container)) {
    if (!/^\d{1,7}$/.test(name)) return false
    while (container.length < Number(name)) container.push(null)
    container[Number(name)] = value ?? null
  } else if (value === undefined) delete (container as Row)[name]
  else setField(container as Row, name, value)
  return true
}

/** From MongoDB 5: `u` updates, `i` inserts, `d` deletes, and `sNAME` is a diff of that field. */
function applyDiff(target: unknown, diff: Row): boolean {
  if (!isContainer(target) || Array.isArray(target) !== (diff.a === true)) return false
  return Object.entries(diff).every(([key, part]) => {
    if (key[0] === 's') return isRow(part) && applyDiff(getField(target, key.slice(1)), part)
    if (!Array.isArray(target))
      return (
        /^[uid]$/.test(key) &&
        isRow(part) &&
        Object.entries(part).every(([name, value]) =>
          put(target, name, key === 'd' ? undefined : value),
        )
      )
    if (key === 'l') target.length = Math.min(target.length, Number(part))
    return key === 'a' || key === 'l' || (key[0] === 'u' && put(target, key.slice(1), part))
  })
}

/** Declared columns are read from the patched document again. */
export function patchedImage(
  { row, plain }: Image,
  text: string,
  columns: readonly Column[] | undefined,
  numberMode: NumberMode | undefined,
): Image | undefined {
  const patched = patchDocument(plain, text, numberMode)
  if (!patched || !columns) return patched && { row: patched, plain: patched, isUnwrapped: false }
  const own = columns.filter(
    ({ name }) => Object.hasOwn(plain, name) || Object.hasOwn(patched, name),
  )
  try {
    const message = encodeUtf8(stringify({ op: 'c', after: stringify(patched) }))
    return {
      row: {
        ...row,
        ...debeziumJson({ ...numberModeOption(numberMode), columns: own }).decode(message)[0]!.row,
      },
      plain: patched,
      isUnwrapped: false,
    }
  } catch (error) {
    if (error instanceof RowtailError) return undefined
    throw error
  }
}
