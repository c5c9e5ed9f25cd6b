import { formatColumns, type Row, type SqlType, type Value } from '@rowtail/core'
import { isRow, STRING, VARIANT } from '@rowtail/core/internal'
import type { CdcColumn } from '@rowtail/routing'
import type { DecodedRecord } from '@rowtail/table'

const nullable = true
const NUMBER_FIELD = /"((?:[^"\\]|\\.)*)"(?:\s*:\s*(-?\d[\d.eE+-]*))?/g

interface ConnectField {
  readonly field?: string
  readonly doc?: string
  readonly name?: string
  readonly default?: CdcColumn['default']
  readonly fields?: readonly ConnectField[]
}

/** A source table's columns, as its messages describe them, or else as their values suggest. */
export class TableShape {
  private columns: readonly CdcColumn[] = []
  private spelled = ''
  private described: DecodedRecord['columns']

  get names(): string[] {
    return this.columns.map(({ name }) => name)
  }

  /** Gives the same array for as long as the columns stay the same. Only `whole` rows can drop one. */
  columnsOf(
    { columns, message, record }: DecodedRecord,
    rows: readonly Row[],
    whole: boolean,
  ): readonly CdcColumn[] {
    if (columns && columns === this.described) return this.columns
    this.described = columns
    const fresh = columns
      ? withDefaults(columns, message?.metadata.schema)
      : this.guess(rows, record.value!, whole ? [] : this.names)
    const spelled = formatColumns(fresh)
    if (spelled !== this.spelled) [this.columns, this.spelled] = [fresh, spelled]
    return this.columns
  }

  /** A decoded `1.0` is `1`, so the message's own spelling says which numbers are fractions. */
  private guess(rows: readonly Row[], bytes: Uint8Array, kept: readonly string[]): CdcColumn[] {
    const numbers = new Map<string, string[]>()
    for (const [, name, digits] of Buffer.from(bytes).toString().matchAll(NUMBER_FIELD))
      if (digits) numbers.set(name!, [...(numbers.get(name!) ?? []), digits])
    return [...new Set([...kept, ...rows.flatMap((row) => Object.keys(row))])].map((name) => {
      const known = this.columns.find((column) => column.name === name)?.type
      const values = rows.map((row) => row[name] ?? null).filter((value) => value !== null)
      const types = values.map((value) => typeOf(value, numbers.get(name) ?? []))
      const fractional =
        [known, ...types].some((type) => type?.kind === 'DOUBLE') &&
        values.every((value) => typeof value === 'number')
      if (fractional) return { name, type: { kind: 'DOUBLE', nullable } }
      const decimal = types.find(({ kind }) => kind === 'DECIMAL')
      return {
        name,
        type:
          decimal ??
          (types.some(({ kind }) => kind !== types[0]!.kind)
            ? VARIANT
            : (types[0] ?? known ?? VARIANT)),
      }
    })
  }
}

function typeOf(value: Value, spellings: readonly string[]): SqlType {
  if (typeof value === 'boolean') return { kind: 'BOOLEAN', nullable }
  if (typeof value === 'object') return VARIANT
  if (typeof value === 'string' && !spellings.includes(value)) return STRING
  if (
    typeof value === 'number' &&
    (!Number.isInteger(value) || spellings.some((digits) => /[.e]/i.test(digits)))
  )
    return { kind: 'DOUBLE', nullable }
  if (typeof value !== 'string' && BigInt.asIntN(64, BigInt(value)) === BigInt(value))
    return { kind: 'BIGINT', nullable }
  // It is a number that neither a double nor a long holds.
  return {
    kind: 'DECIMAL',
    precision: 38,
    scale: Math.max(...spellings.map((digits) => digits.split('.')[1]?.length ?? 0), 0),
    nullable,
  }
}

/** Carries a Connect schema's comments over, and the defaults of its plain types. */
function withDefaults(
  columns: readonly CdcColumn[],
  schema: Value | undefined,
): readonly CdcColumn[] {
  const parsed: unknown = typeof schema === 'string' ? JSON.parse(schema) : undefined
  const fields = isRow(parsed)
    ? (parsed as ConnectField).fields?.find(({ field }) => field === 'after')?.fields
    : undefined
  return columns.map((column) => {
    const {
      doc,
      name,
      default: fallback,
    } = fields?.find(({ field }) => field === column.name) ?? {}
    return {
      ...column,
      ...(doc !== undefined && { comment: doc }),
      default: name === undefined ? fallback : undefined,
    }
  })
}
