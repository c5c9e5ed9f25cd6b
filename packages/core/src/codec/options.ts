import { RowtailError } from '../errors.js'
import { holdsSecret, isSecretName, runsIntoSecret } from '../secrets.js'
import { didYouMean } from '../suggest.js'
import { showValue } from '../values/value-error.js'

/** One option, declared once for both of its spellings. */
export interface OptionDeclaration<T> {
  /** Flink's key, without the format's prefix. */
  readonly key: string
  /** Older keys that mean the same. */
  readonly aliases?: readonly string[]
  readonly default: T
  /** The values that it takes, for people. */
  readonly takes: string
  /** Whether errors and listings must leave the value out. */
  readonly secret?: boolean
  /** Reads the option from text or from a typed value. `undefined` means that it is not valid. */
  parse(given: unknown): T | undefined
}

/** The declarations for an interface of options. */
export type OptionDeclarations<Options> = {
  readonly [Name in keyof Options]-?: OptionDeclaration<Options[Name]>
}

export function booleanOption(
  key: string,
  fallback?: boolean,
): OptionDeclaration<boolean | undefined> {
  const parse = (given: unknown): boolean | undefined =>
    /^(?:true|false)$/i.test(String(given)) ? String(given).length === 4 : undefined
  return { key, default: fallback, takes: 'true or false', parse }
}

export function textOption(key: string, fallback?: string): OptionDeclaration<string | undefined> {
  const parse = (given: unknown): string | undefined =>
    typeof given === 'string' ? given : undefined
  return { key, default: fallback, takes: 'text', parse }
}

export function secretOption(key: string): OptionDeclaration<string | undefined> {
  return { ...textOption(key), secret: true }
}

export function countOption(
  key: string,
  fallback?: number,
  least = 1,
): OptionDeclaration<number | undefined> {
  const parse = (given: unknown): number | undefined => {
    const count = /^\s*-?\d+\s*$/.test(String(given)) ? Number(given) : NaN
    return Number.isSafeInteger(count) && count >= least ? count : undefined
  }
  return { key, default: fallback, takes: `a whole number from ${least}`, parse }
}

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(?:ms|millis?|milliseconds?)?$/, 1],
  [/^(?:s|secs?|seconds?)$/, 1000],
  [/^(?:m|min|minutes?)$/, 60_000],
  [/^(?:h|hours?)$/, 3_600_000],
  [/^(?:d|days?)$/, 86_400_000],
]

/** A duration as Flink writes it, such as `5 min`, in milliseconds. */
export function parseDuration(text: string): number | undefined {
  const [, count, unit = ''] = /^\s*(\d{1,12})\s*([a-z]*)\s*$/.exec(text.toLowerCase()) ?? []
  const millis = UNITS.find(([pattern]) => pattern.test(unit))?.[1]
  return count === undefined || millis === undefined ? undefined : Number(count) * millis
}

export function durationOption(
  key: string,
  fallback?: number,
): OptionDeclaration<number | undefined> {
  return {
    key,
    default: fallback,
    takes: "a duration such as '30 s'",
    parse: (given) => parseDuration(String(given)),
  }
}

/** Reads the declared options from text, by their keys, and passes over the rest. */
export function readOptions<T>(
  declarations: OptionDeclarations<Partial<T>>,
  given: Readonly<Record<string, string>>,
): T {
  const entries = Object.entries<OptionDeclaration<unknown>>(declarations).map(
    ([name, declaration]) => {
      const key = [declaration.key, ...(declaration.aliases ?? [])].find(
        (spelling) => given[spelling] !== undefined,
      )
      return [
        name,
        key === undefined ? declaration.default : parseOption(declaration, key, given[key]),
      ]
    },
  )
  return Object.fromEntries(entries) as T
}

/** Every key that the declarations take. */
export function keysOf(
  declarations: Readonly<Record<string, OptionDeclaration<unknown>>>,
): string[] {
  return Object.values(declarations).flatMap(({ key, aliases = [] }) => [key, ...aliases])
}

/** An option is missing, or does not go with the rest. */
export function optionError(option: string, reason: string, hint?: string): RowtailError {
  return new RowtailError('INVALID_OPTION', reason, { option, hint })
}

/**
 * Refuses a setting that holds another one's secret, as when a line break or a quote was lost. Errors and
 * listings quote harmless settings, so this is checked where settings come in. `place` says where it stands.
 */
export function checkNotRunTogether(key: string, text: string, place = ''): void {
  if (holdsSecret(key) || (isSecretName(key) && /\s/.test(key)))
    throw wrongCall(`${place}the name of a setting runs into its value`)
  if (runsIntoSecret(key, text))
    throw optionError(
      key,
      `${place}the value of '${key}' seems to run into another setting`,
      'Check its quotes and line breaks.',
    )
}

/** The call itself is wrong, and no one option is to blame. */
export function wrongCall(reason: string, hint?: string): RowtailError {
  return new RowtailError('INVALID_OPTION', reason, { hint })
}

/** One of a few words, in any letter case, with `_` taken for `-`. */
export function choiceOption<const T extends string>(
  key: string,
  choices: readonly T[],
  fallback?: T,
): OptionDeclaration<T | undefined> {
  const fold = (word: unknown): string => String(word).trim().toLowerCase().replaceAll('_', '-')
  const parse = (given: unknown): T | undefined =>
    choices.find((word) => fold(word) === fold(given))
  return { key, default: fallback, takes: choices.join(', '), parse }
}

/** Reads one option's value, or throws an error that names it as it was `spelled`. */
export function parseOption<T>(
  declaration: OptionDeclaration<T>,
  spelled: string,
  given: unknown,
): T {
  const value = declaration.parse(given)
  if (value !== undefined) return value
  const { takes, secret } = declaration
  const mayBeSecret = secret === true || (typeof given === 'string' && holdsSecret(given))
  const found = mayBeSecret ? 'that value' : showValue(given)
  throw new RowtailError('INVALID_OPTION', `'${spelled}' takes ${takes}, not ${found}`, {
    option: spelled,
    hint: typeof given === 'string' ? didYouMean(given, takes.split(', ')) : undefined,
  })
}

const NOT_FLINKS = ['columns', 'onNotice', 'schemaSource']

/**
 * Checks a factory's options and fills in the defaults. Each may be given by its camelCase name or
 * by Flink's key with the format's prefix.
 */
export function resolveOptions<Options>(
  format: string,
  declarations: OptionDeclarations<Options>,
  given: object,
): Options {
  const resolved: Record<string, unknown> = {}
  const names = new Map<string, string>()
  const declared: Record<string, OptionDeclaration<unknown>> = declarations
  for (const [name, { key, aliases = [], default: fallback }] of Object.entries(declared)) {
    resolved[name] = fallback
    names.set(name, name)
    for (const spelling of [key, ...aliases]) names.set(`${format}.${spelling}`, name)
  }
  for (const [spelled, value] of Object.entries(given)) {
    if (NOT_FLINKS.includes(spelled) || value === undefined) continue
    const name = names.get(spelled)
    if (name === undefined) {
      throw new RowtailError('INVALID_OPTION', `the ${format} format has no option '${spelled}'`, {
        option: spelled,
        hint: didYouMean(spelled, [...names.keys(), ...NOT_FLINKS]),
      })
    }
    resolved[name] = parseOption(declared[name]!, spelled, value)
  }
  return resolved as Options
}

/** Two options that exclude each other were both set. */
export function conflictingOptions(first: string, second: string): RowtailError {
  const reason = `'${first}' and '${second}' cannot be used together`
  return new RowtailError('INVALID_OPTION', reason, { option: second, hint: 'Remove one of them.' })
}
