/**
 * A decoded value. BIGINT is a `bigint`; DECIMAL, dates and times are strings; binary types are
 * `Uint8Array`s; MAP and MULTISET are `Map`s; ROW is a plain object.
 */
export type Value =
  null | boolean | number | bigint | string | Uint8Array | Value[] | Map<Value, Value> | Row

/** A row, by column name. */
export interface Row {
  [column: string]: Value
}

/** Insert, the old row of an update, the new row of an update, and delete. */
export type RowKind = '+I' | '-U' | '+U' | '-D'

/** One entry of a changelog. */
export interface Change<R = Row> {
  readonly kind: RowKind
  readonly row: R
}

/** What encoders take for a value: also a `number` for BIGINT and DECIMAL, and a `Date`. */
export type Input<V> = Value extends V
  ? unknown
  : V extends bigint
    ? bigint | number
    : V extends string
      ? string | number | bigint | Date
      : V extends Uint8Array | boolean | number | null
        ? V
        : V extends Map<infer Key, infer Item>
          ? ReadonlyMap<Input<Key>, Input<Item>> | Readonly<Record<string, Input<Item>>>
          : V extends (infer Item)[]
            ? readonly Input<Item>[]
            : RowInput<V>

/** What encoders take for a row. A column that is left out is NULL. */
export type RowInput<R> = string extends keyof R
  ? object
  : { readonly [Name in keyof R]?: Input<R[Name]> }

/** What encoders take for a change. */
export interface ChangeInput<R = Row> {
  /** Defaults to `+I`. */
  readonly kind?: RowKind
  readonly row: RowInput<R>
  /** Format metadata to write, by its keys. Only `canal-json-inlong` writes any. */
  readonly metadata?: Readonly<Record<string, unknown>> | undefined
}

/** Converts a value from one SQL type to another. */
export type Cast = (value: Value) => Value

/** Sets a field as data, even one named `__proto__`. */
export function setField(row: Row, name: string, value: Value): void {
  if (name !== '__proto__') row[name] = value
  else
    Object.defineProperty(row, name, {
      value,
      enumerable: true,
      writable: true,
      configurable: true,
    })
}

/** Gets a field, and never something that the row inherits, such as `constructor`. */
export function getField(row: object, name: string): unknown {
  return Object.hasOwn(row, name) ? (row as Row)[name] : undefined
}

/** Whether a value is a ROW, and not another kind of object. */
export function isRow(value: unknown): value is Row {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return false
  // An `ExactNumber` is a `String` object.
  if (value instanceof String) return false
  return !(value instanceof Map || value instanceof Date || ArrayBuffer.isView(value))
}
