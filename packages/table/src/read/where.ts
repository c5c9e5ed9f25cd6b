import {
  type Change,
  type Column,
  parseType,
  RowtailError,
  type SqlType,
  type Value,
} from '@rowtail/core'
import { BYTES, decodeUtf8, STRING, VARIANT } from '@rowtail/core/internal'
import { metadataExtractor, type MetadataKey, metadataTypes } from '@rowtail/metadata'
import {
  compileCondition,
  type Compiled,
  compileExpression,
  type CompileOptions,
  type Expression,
  type Formula,
  parseFormula,
  rowScope,
  type Scope,
} from '@rowtail/sql'
import { rewrite } from '@rowtail/sql/internal'
import type { DecodedRecord } from '../decoded-record.js'
import { keyRowOf } from './key-row.js'
import { schemaRowOf } from './schema-row.js'

/** Whether one change of a record passes. It throws if the condition cannot be computed for it. */
export type ChangeFilter = (decoded: DecodedRecord, change: Change) => boolean

interface Subject {
  decoded: DecodedRecord
  change: Change
}

const of = (type: SqlType, evaluate: (subject: Subject) => Value): Compiled<Subject> => ({
  type,
  evaluate,
})

/** What `key` stands for in `key.id`. No name in SQL text is empty. */
const KEY_FIELDS = ''

function withKeyFields(root: Expression): Expression {
  return rewrite(root, (node, withNewOperands) =>
    node.kind === 'field' && node.of.kind === 'name' && node.of.name === 'key'
      ? { ...node, of: { ...node.of, name: KEY_FIELDS } }
      : withNewOperands(),
  )
}

/** What a condition may name besides columns, which win where the names are the same. */
function extras(keyIsBare: boolean): Map<string, Compiled<Subject>> {
  const metadata = Object.entries(metadataTypes).map(([key, type]) => {
    const extract = metadataExtractor(key as MetadataKey)
    return [key, of(parseType(type), ({ decoded }) => extract(decoded.record))] as const
  })
  return new Map([
    ...metadata,
    [
      'key',
      keyIsBare
        ? of(VARIANT, ({ decoded }) => decoded.bareKey ?? null)
        : of(BYTES, ({ decoded }) => decoded.record.key),
    ],
    [KEY_FIELDS, of(VARIANT, ({ decoded }) => keyRowOf(decoded) ?? null)],
    ['schema', of(VARIANT, ({ decoded }) => schemaRowOf(decoded))],
    ['kind', of(STRING, ({ change }) => change.kind)],
    ['late', of({ kind: 'BOOLEAN', nullable: false }, ({ decoded }) => decoded.late === true)],
  ])
}

const readable = (bytes: Uint8Array | null): Value => (bytes && decodeUtf8(bytes)) ?? bytes

/** In a value that is shown, the key and the headers are what `tail` prints, and not their bytes. */
function shownExtras(): Map<string, Compiled<Subject>> {
  return extras(false)
    .set(
      'key',
      of(
        VARIANT,
        ({ decoded: { bareKey, key, record } }) => bareKey ?? key ?? readable(record.key),
      ),
    )
    .set(
      'headers',
      of(
        VARIANT,
        ({ decoded }) =>
          new Map(decoded.record.headers.map(({ key, value }) => [key, readable(value)])),
      ),
    )
}

function scopeOf(
  columns: readonly Column[] | undefined,
  declared: boolean,
  more: ReadonlyMap<string, Compiled<Subject>>,
): Scope<Subject> {
  const row = rowScope(columns)
  const ofRow = ({ type, evaluate }: Compiled<Change['row']>): Compiled<Subject> =>
    of(type, ({ change }) => evaluate(change.row))
  return {
    names: [...row.names, ...more.keys()],
    resolve(spelled) {
      const name = spelled === KEY_FIELDS ? 'key' : spelled
      const [column, extra] = [columns && row.resolve(name), more.get(spelled)]
      if (column || declared) return column ? ofRow(column) : extra
      const field = ofRow(rowScope().resolve(name)!)
      if (!extra || columns) return extra ?? field
      // Each row decides whether the name is one of its own fields.
      let own = false
      const evaluate = (subject: Subject): Value => {
        own = Object.hasOwn(subject.change.row, name)
        return (own ? field : extra).evaluate(subject)
      }
      return {
        type: VARIANT,
        evaluate,
        lastType: () => (own || extra.type === VARIANT ? undefined : extra.type),
      }
    },
  }
}

export function compileWhere(
  condition: string | Formula,
  declared: readonly Column[] | undefined,
  options: Pick<CompileOptions, 'timeZone' | 'onUnsuited'>,
  keyIsBare: boolean,
): ChangeFilter {
  const written = typeof condition === 'string' ? parseFormula(condition) : condition
  return compileOverRecords(written, declared, extras(keyIsBare), (formula, scope) =>
    compileCondition(formula, scope, options),
  )
}

/** Compiles an expression over the names that a condition has. */
export function compileValue(
  written: Formula,
  declared: readonly Column[] | undefined,
  options: Pick<CompileOptions, 'timeZone' | 'onUnsuited'>,
): (decoded: DecodedRecord, change: Change) => Value {
  return compileOverRecords(
    written,
    declared,
    shownExtras(),
    (formula, scope) => compileExpression(formula, scope, options).evaluate,
  )
}

/** Without declared columns, a formula is compiled for each set of columns that messages describe. */
function compileOverRecords<T>(
  written: Formula,
  declared: readonly Column[] | undefined,
  more: ReadonlyMap<string, Compiled<Subject>>,
  build: (formula: Formula, scope: Scope<Subject>) => (subject: Subject) => T,
): (decoded: DecodedRecord, change: Change) => T {
  const formula = { ...written, expression: withKeyFields(written.expression) }
  const compile = (columns: readonly Column[] | undefined): ((subject: Subject) => T) =>
    build(formula, scopeOf(columns, declared !== undefined, more))
  const usual = compile(declared)
  const described = new WeakMap<readonly Column[], typeof usual>()
  return (decoded, change) => {
    const { columns } = decoded
    if (declared || !columns) return usual({ decoded, change })
    if (!described.has(columns)) {
      // Where it does not suit one table's types, the values decide, as they do with no types at all.
      described.set(columns, usual)
      try {
        described.set(columns, compile(columns))
      } catch (error) {
        if (!(error instanceof RowtailError)) throw error
      }
    }
    try {
      return described.get(columns)!({ decoded, change })
    } catch (error) {
      // A described column may hold a value that was kept as written, such as a zero date.
      if (error instanceof RowtailError) throw error
      return usual({ decoded, change })
    }
  }
}
