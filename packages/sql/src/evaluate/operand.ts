import { RowtailError, type SqlType, type Value } from '@rowtail/core'
import {
  formatShape,
  isBinary,
  isInteger,
  isNumeric,
  isText,
  STRING,
  type TimeZone,
} from '@rowtail/core/internal'

/** A typed expression that is ready to run. What its input is, the scope that resolved its names decides. */
export interface Operand<Input = never> {
  readonly type: SqlType
  readonly evaluate: (input: Input) => Value
  /** Set where the value does not depend on the input. */
  readonly constant?: boolean
  /** Set where its text is JSON, to be nested as it is. */
  readonly isJson?: boolean
  /** For a VARIANT: the type of the value that `evaluate` last gave, where its JavaScript type does not tell. */
  readonly lastType?: () => SqlType | undefined
}

/** What an expression is built in. */
export interface Context {
  readonly zone: TimeZone
  /** Says, while a row is evaluated, that Flink gives another answer for it, or fails. */
  differs(this: void, reason: string): void
  /** Says, while the expression is built, that Flink would not accept it. */
  refuses(this: void, reason: string): void
  /** Tells whoever wrote a condition or a selection why it gives only NULL. */
  warns(this: void, reason: string): void
  /** Says that the answer is Flink's, and can hardly be what was meant. */
  doubts(this: void, reason: string): void
}

/** Builds a function or operator from its arguments. It throws if their types do not suit. */
export type Builder = (args: readonly Operand[], context: Context) => Operand

/** Something that Flink can do and Rowtail cannot. No row makes it right, so it is never taken for NULL. */
export class Untranslatable extends RowtailError {
  constructor(what: string) {
    super('UNSUPPORTED_TYPE', `${what} is not supported`)
  }
}

/** An operand's value, if it is the same for every row. */
export function constantOf(operand: Operand | undefined): Value | undefined {
  return operand?.constant ? operand.evaluate(undefined as never) : undefined
}

const nullable = true
export const BOOLEAN: SqlType = { kind: 'BOOLEAN', nullable }
export const INT: SqlType = { kind: 'INT', nullable }
export const BIGINT: SqlType = { kind: 'BIGINT', nullable }
export const DOUBLE: SqlType = { kind: 'DOUBLE', nullable }
export const NULL: SqlType = { kind: 'NULL', nullable }
export const DATE: SqlType = { kind: 'DATE', nullable }
export const timestamp = (precision: number): SqlType => ({
  kind: 'TIMESTAMP',
  precision,
  nullable,
})
export const instant = (precision: number): SqlType => ({
  kind: 'TIMESTAMP_LTZ',
  precision,
  nullable,
})
export const decimal = (precision: number, scale: number): SqlType => ({
  kind: 'DECIMAL',
  precision,
  scale,
  nullable,
})

export function isTemporal({ kind }: SqlType): boolean {
  return kind === 'DATE' || kind.startsWith('TIME')
}

export function mismatch(reason: string): RowtailError {
  return new RowtailError('UNSUPPORTED_TYPE', reason)
}

/** An operand that is NULL if any argument is. */
export function strict(
  type: SqlType,
  args: readonly Operand[],
  compute: (...values: never[]) => Value,
): Operand {
  const apply = compute as (...values: Value[]) => Value
  const constant = args.length > 0 && args.every((arg) => arg.constant)
  if (args.length !== 2) {
    const evaluate = (input: never): Value => {
      const values = args.map((arg) => arg.evaluate(input))
      return values.includes(null) ? null : apply(...values)
    }
    return { type, constant, evaluate }
  }
  const [first, second] = [args[0]!.evaluate, args[1]!.evaluate]
  return {
    type,
    constant,
    evaluate(input) {
      const left = first(input)
      const right = left === null ? null : second(input)
      return right === null ? null : apply(left, right)
    },
  }
}

/** Tells of a difference from Flink whenever the operand is NULL. */
export function unlessNull(operand: Operand, difference: string, { differs }: Context): Operand {
  return {
    ...operand,
    evaluate: (input) => operand.evaluate(input) ?? (differs(difference), null),
  }
}

/** The precision and scale that hold every value of an exact number type. */
export function digitsOf(type: SqlType): readonly [precision: number, scale: number] {
  if (type.kind === 'DECIMAL') return [type.precision, type.scale]
  return [{ TINYINT: 3, SMALLINT: 5, INT: 10 }[type.kind as string] ?? 19, 0]
}

export function isApproximate({ kind }: SqlType): boolean {
  return kind === 'FLOAT' || kind === 'DOUBLE'
}

/** The type that holds the values of both, if there is one. */
export function commonType(a: SqlType, b: SqlType): SqlType | undefined {
  if (a.kind === 'NULL' || b.kind === 'NULL' || formatShape(a) === formatShape(b))
    return { ...(a.kind === 'NULL' ? b : a), nullable }
  if (isNumeric(a) && isNumeric(b)) {
    if (isApproximate(a) || isApproximate(b)) return DOUBLE
    const [[p1, s1], [p2, s2]] = [digitsOf(a), digitsOf(b)]
    if (isInteger(a) && isInteger(b)) return { ...(p1 > p2 ? a : b), nullable }
    return decimal(Math.max(p1 - s1, p2 - s2) + Math.max(s1, s2), Math.max(s1, s2))
  }
  if (isTemporal(a) && isTemporal(b)) {
    const precision = Math.max(...[a, b].map((type) => ('precision' in type ? type.precision : 0)))
    if (a.kind === 'TIME' || b.kind === 'TIME')
      return a.kind === b.kind ? { kind: 'TIME', precision, nullable } : undefined
    return a.kind === 'TIMESTAMP_LTZ' || b.kind === 'TIMESTAMP_LTZ'
      ? instant(precision)
      : timestamp(precision)
  }
  if (isBinary(a) && isBinary(b)) return { kind: 'VARBINARY', length: 2 ** 31 - 1, nullable }
  if (isText(a) || isText(b)) return STRING
  return a.kind === b.kind ? a : undefined
}
