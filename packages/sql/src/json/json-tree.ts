// JSON as Flink's functions hold it: numbers keep their digits, and an object is written in the order of its keys.
import { limits } from '@rowtail/core'
import { formatUnscaled, parseDecimal } from '@rowtail/core/internal'

/** A number, spelled as Java spells it once it is read. */
export class JsonNumber {
  readonly text: string

  constructor(text: string) {
    this.text = /^-?\d+$/.test(text) ? text.replace(/^-0$/, '0') : bigDecimalText(text)
  }
}

export type Json = null | boolean | string | JsonNumber | Json[] | Map<string, Json>

/** Java's `BigDecimal.toString`, which keeps zeros at the end: `1e3` is `1E+3`, and `1.10` stays. */
function bigDecimalText(text: string): string {
  const { negative, digits: own, exponent } = parseDecimal(text)!
  const digits = own || '0'
  const [sign, magnitude] = [negative && own ? '-' : '', digits.length - 1 + exponent]
  if (exponent <= 0 && magnitude >= -6) return sign + formatUnscaled(BigInt(digits), 0 - exponent)
  return `${sign}${digits[0]}${digits.length > 1 ? `.${digits.slice(1)}` : ''}E${magnitude < 0 ? '' : '+'}${magnitude}`
}

const TOKEN =
  // eslint-disable-next-line no-control-regex -- JSON forbids them in a string
  /[ \t\n\r]*([[\]{},:]|"[^"\\\0-\x1f]*(?:\\.[^"\\\0-\x1f]*)*"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d{1,9})?|(?:true|false|null)(?![\w$]))/y

/** Gives `undefined` for text that is no JSON. As in Flink, what follows the first value is passed over. */
export function parseJson(text: string): Json | undefined {
  TOKEN.lastIndex = 0
  const fail = (): never => {
    throw new SyntaxError('no JSON')
  }
  const next = (): string => TOKEN.exec(text)?.[1] ?? fail()
  function items(close: string, read: (first: string) => void): void {
    for (let token = next(), first = true; token !== close; token = next(), first = false)
      read(first ? token : token === ',' ? next() : fail())
  }
  function value(token: string, depth: number): Json {
    if (depth > limits.nesting) fail()
    if (token === '[') {
      const list: Json[] = []
      items(']', (first) => list.push(value(first, depth + 1)))
      return list
    }
    if (token !== '{')
      return /^[-\d]/.test(token) ? new JsonNumber(token) : (JSON.parse(token) as Json)
    const members = new Map<string, Json>()
    items('}', (key) =>
      key.startsWith('"') && next() === ':'
        ? members.set(JSON.parse(key) as string, value(next(), depth + 1))
        : fail(),
    )
    return members
  }
  try {
    const whole = value(next(), 0)
    return whole instanceof JsonNumber && /[^ \t\n\r]/.test(text[TOKEN.lastIndex] ?? '')
      ? undefined
      : whole
  } catch (error) {
    if (error instanceof SyntaxError) return undefined
    throw error
  }
}

export const isScalar = (json: Json): boolean => !Array.isArray(json) && !(json instanceof Map)

export function writeJson(json: Json): string {
  if (json instanceof JsonNumber) return json.text
  if (Array.isArray(json)) return `[${json.map(writeJson).join()}]`
  if (json instanceof Map)
    return `{${[...json.keys()]
      .sort()
      .map((key) => `${writeJson(key)}:${writeJson(json.get(key)!)}`)
      .join()}}`
  return JSON.stringify(json).replace(/\\u00(..)|\\./g, (escape, hex?: string) =>
    hex ? `\\u00${hex.toUpperCase()}` : escape,
  )
}

/** A scalar without quotes, and anything else as JSON. */
export const jsonText = (json: Json): string => (typeof json === 'string' ? json : writeJson(json))
