import type { SqlType, Value } from '@rowtail/core'
import {
  formatDouble,
  formatShape,
  isInteger,
  isNumeric,
  isText,
  STRING,
} from '@rowtail/core/internal'
import { isApproximate, Untranslatable } from '../evaluate/operand.js'
import { compiled, type Declaration, special } from './declare.js'
import { toPlaces } from './math.js'

const SPECIFIER = /%(?:(\d+)\$)?([-#+ 0,(<]*)(\d{1,6})?(?:\.(\d{1,3}))?([^]?)/g
const BITS: Readonly<Record<string, number>> = { TINYINT: 8, SMALLINT: 16, INT: 32, BIGINT: 64 }

/** Gives `undefined` where Java would throw. */
function converted(
  conversion: string,
  flags: string,
  precision: string | undefined,
  value: Value,
  type: SqlType,
): string | undefined {
  const cut = (text: string): string =>
    text.slice(0, Number(precision ?? Infinity)).replace(/[\ud800-\udbff]$/, '?')
  if (/[sb]/.test(conversion) && /[^-]/.test(flags)) return undefined
  if (conversion === 'b') return cut(String(value !== null && value !== false))
  if (value === null) return cut('null')
  if (conversion === 's')
    return cut(isApproximate(type) ? formatDouble(value as number) : `${value as string}`)
  if (conversion === 'f' ? !isApproximate(type) : !isInteger(type) || precision !== undefined)
    return undefined
  if (conversion === 'x' || conversion === 'o')
    return /[^-0]/.test(flags)
      ? undefined
      : BigInt.asUintN(BITS[type.kind]!, BigInt(value as number)).toString(
          conversion === 'x' ? 16 : 8,
        )
  const number = type.kind === 'FLOAT' ? Math.fround(value as number) : (value as number | bigint)
  const negative = number < 0 || Object.is(number, -0)
  const digits =
    conversion === 'd' || !Number.isFinite(number)
      ? String(number)
      : toPlaces(number, Number(precision ?? 6))
  const grouped = digits
    .replace('-', '')
    .replace(/^\d+/, (whole) =>
      flags.includes(',') ? whole.replace(/\B(?=(?:\d{3})+$)/g, ',') : whole,
    )
  return (negative ? '-' : Number.isNaN(number) ? '' : (/[+ ]/.exec(flags)?.[0] ?? '')) + grouped
}

function checked(format: string): string {
  for (const [whole, , flags, , , conversion] of format.matchAll(SPECIFIER))
    if (/[#(<]/.test(flags!) || /[aAcCeEgGhHtT]/.test(conversion!))
      throw new Untranslatable(`the format '${whole}'`)
  return format
}

/** Java's `String.format`. As in Flink, a format that does not suit its arguments gives NULL. */
export const printf: Declaration = special(
  'PRINTF(STRING, T...): STRING',
  ([given, ...args], { differs }) => {
    const odd = args.find(
      ({ type }) => !(isText(type) || isNumeric(type) || /^(?:BOOLEAN|NULL)$/.test(type.kind)),
    )
    if (odd) throw new Untranslatable(`an argument of ${formatShape(odd.type)}`)
    const check = compiled(given, checked)
    return {
      type: STRING,
      evaluate(input) {
        const format = given!.evaluate(input) as string | null
        let [next, failed] = [0, false]
        const fill = (
          _: string,
          index: string | undefined,
          flags: string,
          width: string | undefined,
          precision: string | undefined,
          letter: string,
        ): string => {
          if (letter === 'n') return '\n'
          const arg = letter === '%' ? undefined : args[index ? Number(index) - 1 : next++]
          const fits = /^[sSbBdfxXo]$/.test(letter) && (width !== undefined || !/[-0]/.test(flags))
          const value = arg?.evaluate(input) ?? null
          if (typeof value === 'number' && Math.abs(value) > 2 ** 53 && Number.isFinite(value))
            differs('Flink may print more digits of so large a number than tell it apart')
          const text =
            letter === '%'
              ? '%'
              : arg && fits
                ? converted(letter.toLowerCase(), flags, precision, value, arg.type)
                : undefined
          failed ||= text === undefined
          const cased = /[A-Z]/.test(letter) ? (text ?? '').toUpperCase() : (text ?? '')
          const size = Number(width ?? 0)
          if (flags.includes('0') && /^[-+ ]?[\da-fA-F]/.test(cased))
            return cased.replace(
              /^[-+ ]?/,
              (sign) => sign + '0'.repeat(Math.max(0, size - cased.length)),
            )
          return flags.includes('-') ? cased.padEnd(size) : cased.padStart(size)
        }
        const result = format && check(format).replace(SPECIFIER, fill)
        return failed ? null : result
      },
    }
  },
)
