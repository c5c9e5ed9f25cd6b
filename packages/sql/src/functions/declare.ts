import { parseType, type SqlType, type Value } from '@rowtail/core'
import {
  BYTES,
  formatShape,
  isBinary,
  isInteger,
  isNumeric,
  isText,
  showValue,
  STRING,
} from '@rowtail/core/internal'
import { convert } from '../evaluate/convert.js'
import {
  BIGINT,
  BOOLEAN,
  type Builder,
  type Context,
  DOUBLE,
  mismatch,
  NULL,
  type Operand,
  strict,
  timestamp,
} from '../evaluate/operand.js'

/**
 * One form of a function. Its signature is what the docs list, and what calls are checked against:
 * `NAME|ALIAS(STRING, INT?): STRING`, where `?` may be left out and `...` may repeat. A signature with
 * a grammar of its own is left to the parser.
 */
export interface Declaration {
  readonly signature: string
  readonly build: Builder
  /** Whether it takes undeclared values as they come, and need not be built for each type. */
  readonly takesVariants?: boolean
}

interface Parameter {
  readonly takes: (type: SqlType) => boolean
  /** What an argument is converted to. Without it, one of another type is an error. */
  readonly type?: SqlType
}

const ofKind =
  (...kinds: string[]): Parameter['takes'] =>
  ({ kind }) =>
    kinds.includes(kind)

const PARAMETERS: Readonly<Record<string, Parameter>> = {
  STRING: { takes: isText, type: STRING },
  BYTES: { takes: isBinary, type: BYTES },
  BOOLEAN: { takes: ofKind('BOOLEAN'), type: BOOLEAN },
  /** The function gets a `number`. */
  INT: { takes: isInteger, type: BIGINT },
  BIGINT: { takes: isInteger, type: BIGINT },
  DOUBLE: { takes: isNumeric, type: DOUBLE },
  TIMESTAMP: { takes: ofKind('TIMESTAMP', 'TIMESTAMP_LTZ'), type: timestamp(9) },
  ARRAY: { takes: ofKind('ARRAY') },
  MAP: { takes: ofKind('MAP', 'MULTISET') },
  NUMBER: { takes: () => true },
  TEMPORAL: { takes: () => true },
  T: { takes: () => true },
}

/** The kinds of the parameters for a number of arguments: `undefined` if it takes no such number, and `null` for any. */
function parametersFor(signature: string, count: number): string[] | null | undefined {
  const listed = /\((.*)\): /.exec(signature)?.[1]!.split(', ').filter(Boolean)
  const kinds = listed?.map((text) => text.replace(/\?$|\.\.\.$/, ''))
  if (!listed || !kinds!.every((kind) => kind in PARAMETERS)) return null
  const least = listed.filter((text) => /\w$/.test(text)).length
  if (count < least || (count > listed.length && !listed.at(-1)?.endsWith('...'))) return undefined
  return Array.from({ length: count }, (_, at) => kinds![Math.min(at, listed.length - 1)]!)
}

/** Builds a call by the first form that takes its arguments, or else by the first that can convert them. */
export function buildCall(
  forms: readonly Declaration[],
  args: readonly Operand[],
  context: Context,
): Operand {
  const fitting = forms.flatMap((form) => {
    const kinds = parametersFor(form.signature, args.length)
    const suits = (kind: string, at: number): boolean =>
      /^(?:NULL|VARIANT)$/.test(args[at]!.type.kind) || PARAMETERS[kind]!.takes(args[at]!.type)
    return kinds === undefined
      ? []
      : { form, kinds: kinds ?? [], misfit: kinds?.findIndex((kind, at) => !suits(kind, at)) ?? -1 }
  })
  const chosen = fitting.find(({ misfit }) => misfit < 0) ?? fitting[0]
  const wanted = (): string =>
    forms.map(({ signature }) => /\(.*\)(?=: )/.exec(signature)![0]).join(' or ')
  if (!chosen)
    throw mismatch(
      `it takes ${wanted()}, and not ${args.length} argument${args.length === 1 ? '' : 's'}`,
    )
  const { form, kinds, misfit } = chosen
  if (misfit >= 0) {
    const reason = `it takes ${wanted()}, and not ${formatShape(args[misfit]!.type)} as argument ${misfit + 1}`
    if (!PARAMETERS[kinds[misfit]!]!.type) throw mismatch(reason)
    context.refuses(reason)
  }
  if (kinds.some((kind, at) => /ARRAY|MAP/.test(kind) && args[at]!.type.kind === 'NULL'))
    return { type: NULL, evaluate: () => null }
  const converted = args.map((arg, at) => {
    const type = PARAMETERS[kinds[at] ?? 'T']!.type
    if (!type || arg.type.kind === 'VARIANT' || (type === STRING && isText(arg.type))) return arg
    const own = convert(arg, type, context)
    return kinds[at] === 'INT' ? strict(DOUBLE, [own], Number) : own
  })
  return form.build(converted, context)
}

/** A function that decides its own type, and what NULL does. */
export function special(signature: string, build: Builder, takesVariants = false): Declaration {
  return { signature, build, takesVariants }
}

type Compute = (...values: never[]) => Value

/** A function that is NULL if any argument is. `prepare` runs once, and may look at the constant arguments. */
export function prepared(
  signature: string,
  prepare: (context: Context, args: readonly Operand[]) => Compute,
): Declaration {
  return special(signature, (args, context) =>
    strict(
      parseType(signature.slice(signature.lastIndexOf('): ') + 3)),
      args,
      prepare(context, args),
    ),
  )
}

export function plain(signature: string, compute: Compute): Declaration {
  return prepared(signature, () => compute)
}

/** Compiles a pattern argument: a constant one now, so that it fails before any row, and others as they come. */
export function compiled<T>(
  pattern: Operand | undefined,
  compile: (text: string) => T,
): (text: string) => T {
  const known = new Map<string, T>()
  const get = (text: string): T => {
    if (typeof text !== 'string')
      throw mismatch(`a pattern or a path is text, not ${showValue(text)}`)
    if (known.size > 200) known.clear()
    return known.has(text) ? known.get(text)! : known.set(text, compile(text)).get(text)!
  }
  const constant = pattern?.constant ? pattern.evaluate(undefined as never) : null
  if (typeof constant === 'string') get(constant)
  return get
}
