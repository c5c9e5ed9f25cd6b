import { type SqlType, toFloat, type Value } from '@rowtail/core'
import {
  compileCast,
  formatDate,
  formatShape,
  formatTime,
  isInteger,
  isNumeric,
  isText,
  type Moment,
  parseDecimal,
  scaleOf,
  showText,
  toUnscaled,
  truncateNanos,
} from '@rowtail/core/internal'
import { flinkDate, flinkTime, flinkTimestamp } from '../dates/default-forms.js'
import { momentOfValue, valueOfMoment } from '../dates/moments.js'
import {
  commonType,
  type Context,
  decimal,
  digitsOf,
  DOUBLE,
  isApproximate,
  isTemporal,
  mismatch,
  type Operand,
} from './operand.js'

type Cast = (value: Value) => Value

const orNull =
  (cast: (value: never) => Value): Cast =>
  (value) =>
    value === null ? null : cast(value as never)

/** Text is read as Flink reads it. Where Flink cannot, ISO 8601 is still understood. */
function textToTemporal(to: SqlType, lenient: Cast, { zone, differs }: Context): Cast {
  const precision = 'precision' in to ? to.precision : 0
  function asFlink(text: string): string | undefined {
    if (to.kind === 'DATE')
      return ((days) => (days === undefined ? undefined : formatDate(days)))(flinkDate(text))
    if (to.kind === 'TIME')
      return ((nanos) =>
        nanos === undefined ? undefined : formatTime(truncateNanos(nanos, precision), precision))(
        flinkTime(text),
      )
    const clock = flinkTimestamp(text)
    const cut = clock && { days: clock.days, nanos: truncateNanos(clock.nanos, precision) }
    return cut && valueOfMoment(to.kind === 'TIMESTAMP_LTZ' ? zone.toUtc(cut) : cut, to)
  }
  return orNull((text: string) => {
    const known = asFlink(text)
    if (known !== undefined) return known
    const value = lenient(text)
    differs(`Flink cannot read ${showText(text)} as ${to.kind}`)
    return value
  })
}

export function tellRepeatedHour(instant: Moment, { zone, differs }: Context): void {
  if (zone.toUtc(zone.toLocal(instant)).nanos !== instant.nanos)
    differs('in the hour that comes twice, Flink may go by the clock or by the instant')
}

/** Flink divides the digits of a short decimal by a power of ten, which may round twice. */
function decimalToDouble(text: string, precision: number): number {
  return precision > 18 ? Number(text) : Number(toUnscaled(text)) / Number(`1e${scaleOf(text)}`)
}

/** SQL's `CAST`, with the cases where Flink's expressions have rules of their own. */
function castBetween(from: SqlType, to: SqlType, context: Context): Cast {
  const { zone, differs } = context
  if (from.kind === 'DECIMAL' && isApproximate(to))
    return orNull((text: string) =>
      (to.kind === 'FLOAT' ? toFloat : Number)(decimalToDouble(text, from.precision)),
    )
  if (isNumeric(from) && !isInteger(from) && to.kind === 'BOOLEAN')
    return orNull((value: string | number) =>
      typeof value === 'string' ? parseDecimal(value)!.digits !== '' : value !== 0,
    )
  if (from.kind === 'FLOAT' && to.kind === 'DECIMAL') {
    const cast = compileCast(DOUBLE, to, zone)
    return orNull((value: number) => cast(Math.fround(value)))
  }
  const cast = compileCast(from, to, zone)
  if (isText(from) && isTemporal(to)) return textToTemporal(to, cast, context)
  if (isText(from) && to.kind === 'BOOLEAN')
    return orNull((text: string) => {
      const value = cast(text)
      if (text !== text.trim()) differs(`Flink cannot read ${showText(text)} as BOOLEAN`)
      return value
    })
  if (isText(from) && to.kind === 'DECIMAL')
    return orNull((text: string) => {
      if (!parseDecimal(text.trim()))
        differs(`Flink may make a number of the digits that ${showText(text)} starts with`)
      else if (/^\s*[-+]?0\d/.test(text) && text.length > to.precision - to.scale)
        differs("Flink may count a number's leading zeros against its precision")
      return cast(text)
    })
  const isBeforeEpoch = (value: Value): boolean =>
    from.kind === 'TIMESTAMP' && (value as string) < '1970'
  if (from.kind.startsWith('TIMESTAMP') && isTemporal(to))
    return orNull((value: string) => {
      const result = cast(value)
      if (from.kind === 'TIMESTAMP_LTZ' && to.kind === 'TIMESTAMP')
        tellRepeatedHour(momentOfValue(value, from), context)
      if (to.kind === 'TIME' && /\.0*[1-9]/.test(result as string))
        differs("Flink drops the fraction of a TIME's second")
      if (value < '1970' && (isBeforeEpoch(value) || to.kind.startsWith('TIMESTAMP')))
        differs('Flink may round a time before 1970 up')
      return result
    })
  if (from.kind === 'TIME' && from.precision > 0 && isText(to))
    return orNull(
      (value: string) => (differs("Flink drops the fraction of a TIME's second"), cast(value)),
    )
  if (from.kind.startsWith('INTERVAL') && isText(to))
    throw mismatch('an interval cannot be cast to text here')
  return cast
}

/** Converts an operand. A constant is converted once, so a wrong one fails before any row. */
export function convert(operand: Operand, type: SqlType, context: Context): Operand {
  if (formatShape(operand.type) === formatShape(type)) return operand
  const cast = castBetween(operand.type, type, context)
  if (!operand.constant) return { type, evaluate: (input) => cast(operand.evaluate(input)) }
  const value = cast(operand.evaluate(undefined as never))
  if (
    [operand.type.kind, type.kind].includes('FLOAT') &&
    typeof value === 'number' &&
    value !== Number(value.toPrecision(7))
  )
    context.differs('Flink may round a constant FLOAT to seven digits')
  return { type, constant: true, evaluate: () => value }
}

/** The type that Flink gives a choice between two. */
function resultType(a: SqlType, b: SqlType, rules?: 'planner'): SqlType | undefined {
  if (rules && isApproximate(a) && isApproximate(b)) return { ...a, nullable: true }
  if (a.kind === 'VARIANT' || b.kind === 'VARIANT') return a.kind === 'VARIANT' ? a : b
  if ([a, b].some(({ kind }) => kind === 'FLOAT') && [a, b].some(isInteger))
    return { kind: 'FLOAT', nullable: true }
  if (a.kind === 'ARRAY' && b.kind === 'ARRAY') {
    const element = resultType(a.element, b.element)
    return element && { ...a, element }
  }
  if (a.kind === 'MAP' && b.kind === 'MAP') {
    const [key, value] = [resultType(a.key, b.key), resultType(a.value, b.value)]
    return key && value && { ...a, key, value }
  }
  if (a.kind === 'ROW' && b.kind === 'ROW' && a.fields.length === b.fields.length) {
    const fields = a.fields.map(({ name, type }, at) => ({
      name,
      type: resultType(type, b.fields[at]!.type)!,
    }))
    return fields.every(({ type }) => type) ? { ...a, fields } : undefined
  }
  const common = commonType(a, b)
  if (
    common?.kind !== 'DECIMAL' ||
    common.precision <= 38 ||
    [a, b].some((type) => digitsOf(type)[0] > 38)
  )
    return common
  return decimal(38, Math.max(0, 38 - common.precision + common.scale))
}

/** Converts operands to their common type. By the planner's rules, which CASE, ARRAY and MAP follow, a FLOAT before a DOUBLE wins. */
export function unify(args: readonly Operand[], context: Context, rules?: 'planner'): Operand[] {
  const type = args
    .map((arg) => arg.type)
    .reduce((a, b) => {
      const common = resultType(a, b, rules)
      const clash = `${formatShape(a)} and ${formatShape(b)} have no type in common`
      if (!common) throw mismatch(clash)
      if (isText(a) !== isText(b) && ![a, b].some(({ kind }) => kind === 'NULL'))
        context.refuses(clash)
      return common
    })
  const kinds = new Set(args.flatMap((arg) => (isTemporal(arg.type) ? arg.type.kind : [])))
  return args.map((arg) => {
    const converted = { ...convert(arg, type, context), type }
    if (kinds.size < 2) return converted
    const reason = `between ${[...kinds].join(' and ')}, Flink takes the first, or refuses the choice`
    return { type, evaluate: (input) => (context.differs(reason), converted.evaluate(input)) }
  })
}
