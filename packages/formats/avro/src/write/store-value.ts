import { type Column, invalidValue, limits, RowtailError, type SqlType } from '@rowtail/core'
import {
  checkArray,
  checkEntries,
  checkRow,
  checkWellFormed,
  compileInputCheck,
  entryTypes,
  formatShape,
  getField,
  isBinary,
  isNumeric,
  isParseError,
  isRow,
  lazy,
  showValue,
  textToValue,
  tooDeep,
  within,
  type WriteSettings,
} from '@rowtail/core/internal'
import { holdsRows, naturalColumns, naturalType } from '../schema/natural-type.js'
import { describeNode, type Node, type NodeOf } from '../schema/node.js'
import { branchesByClaim, couldHold, namedBranch } from '../schema/union-branches.js'
import { showsAvroJson } from './avro-json-input.js'
import { bareObject, defaultBytes, wrapBranch } from './from-json.js'
import { scalarStorer } from './store-scalar.js'
import {
  decimalPlaces,
  doubtTeller,
  noSuchField,
  onlyValueOf,
  type Spelling,
  storedFormStorer,
} from './user-input.js'

/** Checks a value, and puts it in the form that avsc writes. */
export type Storer = (input: unknown, depth: number) => unknown

/** Stores whole rows. Without columns, they have the schema's own types. */
export function compileRowStorer(
  node: Node,
  declared: readonly Column[] | undefined,
  { isUserInput = false, isAvroJson = false, onNotice }: WriteSettings = {},
): (row: unknown) => unknown {
  // Declared columns have given the values their types already.
  const isAsWritten = isUserInput && !declared
  const columns = declared ?? naturalColumns(node)
  const store = rowStorer(node, columns, {
    isUserInput: isAsWritten,
    isAvroJson: isAsWritten && isAvroJson,
    ...(isAsWritten && !isAvroJson && { onSign: doubtTeller(onNotice) }),
  })
  if (!isAsWritten || isAvroJson) return store
  const onGuessedBytes = lazy(() => {
    onNotice?.(
      "a row wraps a value in its branch's name, so from there on the input is taken for Avro's own JSON, in which each character of a bytes value is one byte and not base64; any earlier rows were not, and --avro-json says so for all",
    )
    return true
  })
  const storeAvroJson = lazy(() =>
    rowStorer(node, columns, { isUserInput, isAvroJson: true, onGuessedBytes }),
  )
  // One input has one spelling. A later row whose unions are all NULL would show no sign of it.
  let hasShownAvroJson = false
  return (row) => {
    hasShownAvroJson ||= showsAvroJson(node, holdsRows(node) ? row : onlyValueOf(node, row))
    return hasShownAvroJson ? storeAvroJson()(row) : store(row)
  }
}

function rowStorer(
  node: Node,
  columns: readonly Column[],
  spelling: Spelling,
): (row: unknown) => unknown {
  if (holdsRows(node)) {
    const store = compileStorer(node, { kind: 'ROW', fields: columns, nullable: false }, spelling)
    return (row) => store(row, 0)
  }
  const [{ name, type }] = columns as [Column]
  const store = compileStorer(node, type, spelling)
  return (row) => {
    const datum = spelling.isUserInput ? onlyValueOf(node, row) : getField(checkRow(row), name)
    return inside(name, store, datum, 0)
  }
}

function inside(
  step: Parameters<typeof within>[1],
  store: Storer,
  input: unknown,
  depth: number,
): unknown {
  if (depth > limits.nesting) throw tooDeep()
  try {
    return store(input, depth + 1)
  } catch (error) {
    throw within(error, step)
  }
}

function compileStorer(node: Node, type: SqlType, spelling: Spelling): Storer {
  if (node.kind === 'union') return unionStorer(node, type, spelling)
  // On first use, since a record may contain itself.
  const storer = lazy(() =>
    shapeStorer(node, type.kind === 'VARIANT' ? naturalType(node) : type, spelling),
  )
  return (input, depth) => {
    if ((input == null) === (node.kind === 'null'))
      return input == null ? null : storer()(input, depth)
    throw invalidValue(
      input == null ? type : 'NULL',
      showValue(input ?? null),
      input == null ? 'where it is NOT NULL' : undefined,
    )
  }
}

/** A value goes to the branch that it names, else to one whose own it looks like, else to the first that takes it. */
function unionStorer(node: NodeOf<'union'>, type: SqlType, spelling: Spelling): Storer {
  const nullable = node.branches.some(({ kind }) => kind === 'null')
  const variant = type.kind === 'VARIANT'
  const all = (
    variant ? branchesByClaim(node) : node.branches.filter(({ kind }) => kind !== 'null')
  ).map((branch) => ({ branch, store: compileStorer(branch, type, spelling) }))
  return (input, depth) => {
    if (input == null && nullable) return null
    const open = variant && all.length > 1
    const [named, held] = ((open || spelling.isAvroJson) && namedBranch(node, input)) || []
    if (named) {
      spelling.onSign?.('branch')
      return wrapBranch(named, all.find(({ branch }) => branch === named)!.store(held, depth))
    }
    const choices = open ? [...all.filter(({ branch }) => couldHold(branch, input)), ...all] : all
    for (const { branch, store } of choices) {
      try {
        return wrapBranch(branch, store(input, depth))
      } catch (error) {
        if (choices.length === 1 || !isParseError(error)) throw error
      }
    }
    throw invalidValue('a branch of the union', showValue(input))
  }
}

function shapeStorer(node: Node, type: SqlType, spelling: Spelling): Storer {
  if (node.kind === 'record' && type.kind === 'ROW')
    return recordStorer(node, type.fields, spelling)
  if (node.kind === 'array' && type.kind === 'ARRAY') {
    const store = compileStorer(node.inner, type.element, spelling)
    return (input, depth) =>
      Array.from(checkArray(input, type), (item, key) => inside({ key }, store, item, depth))
  }
  if (node.kind === 'map' && (type.kind === 'MAP' || type.kind === 'MULTISET')) {
    const store = compileStorer(node.inner, entryTypes(type)[1], spelling)
    return (input, depth) =>
      bareObject(
        Array.from(checkEntries(input, type), ([key, item]) => {
          if (typeof key !== 'string') throw invalidValue('a STRING key', showValue(key))
          return [checkWellFormed(key), inside({ key }, store, item, depth)]
        }),
      )
  }
  const natural = formatShape(type) === formatShape(naturalType(node)) && !node.logical
  const check = compileInputCheck(type)
  const convert = scalarStorer(node, type)
  const asStored = storedFormStorer(node, spelling)
  // Avro's own JSON spells a logical type that is stored as a record by that record's fields.
  const asRecord =
    spelling.isAvroJson && node.kind === 'record' ? recordStorer(node, [], spelling) : undefined
  return (input, depth) => {
    if (asRecord && isRow(input)) return asRecord(input, depth)
    const ready = asStored?.(input)
    if (ready !== undefined) {
      if (node.type.isValid(ready)) return ready
      throw invalidValue(describeNode(node), showValue(input))
    }
    if (spelling.isUserInput && type.kind === 'DECIMAL' && decimalPlaces(input) > type.scale)
      throw invalidValue(type, showValue(input), 'which would be rounded')
    if (typeof input === 'string' && (node.kind === 'bytes' || node.kind === 'fixed'))
      spelling.onSign?.('bytes')
    // A row that came through JSON has its bytes in base64, and its odd floats in words.
    const spelled =
      typeof input === 'string' &&
      natural &&
      (isBinary(type) || (/^(?:NaN|-?Infinity)$/.test(input) && isNumeric(type)))
    const value = spelled ? textToValue(input, type, 'ISO-8601') : check(input)
    const stored = convert((typeof value === 'string' ? checkWellFormed(value) : value) as never)
    if (stored !== undefined && node.type.isValid(stored)) return stored
    throw invalidValue(describeNode(node), showValue(input))
  }
}

function recordStorer(
  node: NodeOf<'record'>,
  columns: readonly Column[],
  spelling: Spelling,
): Storer {
  const lost = columns.find(({ name }) => !node.fields.some((field) => field.name === name))
  if (lost)
    throw new RowtailError('INVALID_SCHEMA', 'the schema has no such field', { column: lost.name })
  const fields = node.fields.map((field) => {
    const store = compileStorer(
      field.node,
      columns.find(({ name }) => name === field.name)?.type ?? naturalType(field.node),
      spelling,
    )
    const fallback = lazy(() => field.node.type.fromBuffer(defaultBytes(field)) as unknown)
    return { field, store, fallback }
  })
  const names = new Set(node.fields.map(({ name }) => name))
  return (input, depth) => {
    const row = checkRow(input)
    const stranger = spelling.isUserInput
      ? Object.keys(row).find((name) => !names.has(name))
      : undefined
    if (stranger !== undefined) throw noSuchField(stranger, `record ${node.name}`, [...names])
    const stored: Record<string, unknown> = {}
    for (const { field, store, fallback } of fields) {
      const value = getField(row, field.name)
      stored[field.key] =
        value === undefined && field.default != null
          ? fallback()
          : inside(field.name, store, value, depth)
    }
    return stored
  }
}
