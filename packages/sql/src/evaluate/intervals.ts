import type { SqlType } from '@rowtail/core'
import { isInteger, isText } from '@rowtail/core/internal'
import { addMillis, addMonths, momentOfValue, valueOfMoment } from '../dates/moments.js'
import { convert } from './convert.js'
import { type Context, isTemporal, mismatch, type Operand, strict, timestamp } from './operand.js'

export const isInterval = ({ kind }: SqlType): boolean => kind.startsWith('INTERVAL')

/** The arithmetic that involves an interval, or `undefined` if neither side is one. */
export function intervalArithmetic(
  operator: string,
  args: readonly Operand[],
  context: Context,
): Operand | undefined {
  const [left, right] = args as [Operand, Operand]
  if (!isInterval(left.type) && !isInterval(right.type)) return undefined
  const [interval, other] = isInterval(right.type) ? [right, left] : [left, right]
  const inMonths = interval.type.kind === 'INTERVAL_YEAR_MONTH'
  const sized = (size: bigint): number | bigint => (inMonths ? Number(size) : size)
  const sign = operator === '-' ? -1n : 1n
  const shifts = operator === '+' || (operator === '-' && interval === right)

  if (other.type.kind === 'NULL') return other
  if (shifts && (isTemporal(other.type) || isText(other.type))) {
    if (isText(other.type)) context.refuses('an interval cannot be added to text')
    const time = isText(other.type) ? convert(other, timestamp(9), context) : other
    const { type } = time
    return strict(type, [time, interval], (value: string, size: bigint) => {
      const moment = momentOfValue(value, type)
      const by = sign * BigInt(size)
      // A DATE moves by whole days only.
      const millis = type.kind === 'DATE' ? by - (by % 86_400_000n) : by
      return valueOfMoment(
        inMonths ? addMonths(moment, Number(by)) : addMillis(moment, millis),
        type,
      )
    })
  }
  if (shifts && other.type.kind === interval.type.kind)
    return strict(interval.type, args, (a: bigint, b: bigint) =>
      sized(BigInt(a) + sign * BigInt(b)),
    )
  if (operator === '*' && isInteger(other.type))
    return strict(interval.type, args, (a: bigint, b: bigint) => sized(BigInt(a) * BigInt(b)))
  throw mismatch(`'${operator}' cannot be applied to an interval in this way`)
}
