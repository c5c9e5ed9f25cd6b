import { lazy } from '../lazy.js'
import { copyBytes } from '../bytes/bytes.js'
import { readUtf8 } from '../bytes/utf8.js'
import { type Column, isText, type SqlType, VARIANT } from '../types/sql-type.js'
import { compileInputCheck, type InputCheck } from '../values/check-input.js'
import { compileValueCheck } from '../values/check-value.js'
import { textToValue } from '../values/text-to-value.js'
import { invalidValue, showValue } from '../values/value-error.js'
import { type Change, type ChangeInput, isRow, type Row } from '../values/value.js'
import {
  assembleCodec,
  checkChange,
  codecContext,
  formatFailure,
  LazyMessage,
  NO_METADATA,
} from './assemble-codec.js'
import type { ChangeOrigin } from './change-origin.js'
import type { Codec, Format, RecordContext } from './codec.js'
import type { FormatTraits } from './format-traits.js'
import {
  type OptionDeclaration,
  type OptionDeclarations,
  optionError,
  resolveOptions,
  wrongCall,
} from './options.js'

/** What a format knows of the table that it serves. */
export interface FormatContext<Options = object> {
  /** The declared columns. */
  readonly columns: readonly Column[] | undefined
  /** The format's own options, checked, and with their defaults. */
  readonly options: Options
}

/** What a simple format's `decode` gives: changes, with `+I` as the default kind. */
type Decoded = readonly ChangeInput[]

/** A format, as its author writes it. It needs `name`, and `decode` or `compile`. */
export interface FormatDefinition<Options = object> extends Omit<FormatTraits, 'schemaType'> {
  /** In lower case, as `--format` and `'format'` spell it. */
  readonly name: string
  /** Whether its messages hold updates and deletes too. Default: false. */
  readonly changelog?: boolean
  readonly options?: OptionDeclarations<Options>
  /**
   * The changes in a message. With declared columns, their values are converted and checked, so
   * text will do for any scalar. It is not called for a tombstone. What it throws fails one record.
   */
  decode?(this: void, bytes: Uint8Array, context: RecordContext & FormatContext<Options>): Decoded
  /** For a changelog: where a message's changes came from. It is called only where that is needed. */
  origin?(
    this: void,
    bytes: Uint8Array,
    context: RecordContext & FormatContext<Options>,
  ): ChangeOrigin
  /** The message for a change, whose row has been checked. Without it, the format only reads. */
  encode?(this: void, change: Change, context: FormatContext<Options>): Uint8Array | null
  /**
   * In place of those two, for speed: it is called once for each table. Its `decode` gets tombstones
   * too, and the rows that it gives are taken as they are.
   */
  compile?(this: void, context: FormatContext<Options>): CompiledFormat
}

/** A format's functions for one table. */
export interface CompiledFormat {
  decode(this: void, bytes: Uint8Array | null, record: RecordContext): Change[]
  encode?(this: void, change: Change): Uint8Array | null
}

const SYNTAXES: readonly FormatTraits['syntax'][] = ['text', 'json', 'csv', 'raw', 'binary']

const NO_RECORD: RecordContext = { topic: '', headers: [], part: 'value' }

/** Makes a format from its definition, with the options, limits and checks that all formats have. */
export function defineFormat<Options = object>(
  definition: FormatDefinition<Options>,
): Format & FormatDefinition<Options> {
  const {
    name,
    changelog = false,
    options: declarations = {} as OptionDeclarations<Options>,
  } = definition
  checkDefinition(definition)
  const compile = definition.compile ?? ((context) => compileSimple(definition, context))
  return {
    ...definition,
    changelog,
    options: declarations,
    metadata: {},
    create(given) {
      const options = resolveOptions(name, declarations, given)
      const context = codecContext(name, given)
      const { decode, encode } = compile({ columns: context.columns, options })
      const check = lazy(() => rowCheck(context.columns))
      const codec = assembleCodec(context, {
        decode: (bytes, record) => decode(bytes, recordContext(record)),
        encode({ kind = '+I', row }) {
          if (!encode)
            throw optionError(
              'format',
              `the ${name} format cannot write`,
              'It needs an encode function.',
            )
          const bytes = encode({ kind, row: check()(row) })
          if (bytes === null) return null
          if (bytes instanceof Uint8Array) return copyBytes(bytes)
          throw invalidValue(`bytes or null from the ${name} format`, showValue(bytes))
        },
      })
      return changelog
        ? withOrigins(codec, definition, { columns: context.columns, options })
        : codec
    },
  }
}

/** `flatMap` passes an index where a record would stand. */
function recordContext(given: RecordContext | number | undefined): RecordContext {
  return typeof given === 'object' ? given : NO_RECORD
}

/** The same codec, whose messages have the origin that the definition gives. */
function withOrigins<Options>(
  codec: Codec,
  { name, origin }: FormatDefinition<Options>,
  context: FormatContext<Options>,
): Codec {
  if (!origin) return codec
  return {
    ...codec,
    decodeMessage(bytes, record?: RecordContext) {
      const { changes, event, columns } = codec.decodeMessage(bytes, record)
      return new LazyMessage(changes, event, columns, bytes, {
        metadata: () => NO_METADATA,
        origin: (copy) =>
          guarded(name, () => origin(copy, { ...context, ...recordContext(record) })),
      })
    },
  }
}

/** Runs a function of someone else's format, which may throw anything. */
function guarded<T>(format: string, call: () => T): T {
  try {
    return call()
  } catch (error) {
    throw formatFailure(format, error)
  }
}

function checkDefinition({
  name,
  decode,
  compile,
  syntax,
  schemaType,
  options = {},
}: Omit<FormatDefinition<never>, 'options'> & FormatTraits & { options?: object }): void {
  if (typeof name !== 'string' || !/^[a-z][a-z\d_-]*$/.test(name))
    throw wrongCall(`a format's name is a word in lower case, not ${showValue(name)}`)
  if (typeof (compile ?? decode) !== 'function')
    throw wrongCall(`the format ${name} has no decode function`)
  if (syntax !== undefined && !SYNTAXES.includes(syntax))
    throw wrongCall(
      `the syntax of ${name} is ${SYNTAXES.join(', ')} or none, not ${showValue(syntax)}`,
    )
  if (schemaType !== undefined)
    throw wrongCall(
      `the format ${name} has a schemaType, so it needs a registry`,
      'Make it with defineRegistryFormat from @rowtail/registry.',
    )
  for (const [option, declaration] of Object.entries(
    options as Record<string, Partial<OptionDeclaration<unknown>> | null>,
  )) {
    if (typeof declaration?.key !== 'string' || typeof declaration.parse !== 'function')
      throw wrongCall(
        `the option '${option}' of ${name} is not declared with textOption or its like`,
      )
  }
}

function compileSimple<Options>(
  { name, decode, encode }: FormatDefinition<Options>,
  context: FormatContext<Options>,
): CompiledFormat {
  const convert = rowCheck(context.columns, compileConversion)
  return {
    decode(bytes, record) {
      if (bytes === null) return []
      const changes: unknown = guarded(name, () => decode!(bytes, { ...context, ...record }))
      if (changes instanceof Promise) changes.catch(() => {})
      if (
        !Array.isArray(changes) ||
        !changes.every((change) => isRow(change) && isRow(change.row))
      ) {
        const found = changes instanceof Promise ? 'a promise' : showValue(changes)
        throw invalidValue(`a list of { kind, row } from the ${name} format`, found)
      }
      return (changes as Decoded).map((change) => ({
        kind: checkChange(change),
        row: convert(change.row),
      }))
    },
    encode: encode && ((change) => guarded(name, () => encode(change, context))),
  }
}

function rowCheck(
  columns: readonly Column[] | undefined,
  compileScalar?: (type: SqlType) => InputCheck,
): (row: object) => Row {
  const type: SqlType = columns ? { kind: 'ROW', fields: columns, nullable: false } : VARIANT
  return compileValueCheck(type, compileScalar) as (row: object) => Row
}

/** As in `json`, text is read as any scalar, and a number or a boolean as text. */
function compileConversion(type: SqlType): InputCheck {
  const check = compileInputCheck(type)
  return (input) => {
    if (typeof input === 'string') return textToValue(input, type, 'SQL')
    if (input instanceof Uint8Array)
      return isText(type) ? readUtf8(input) : check(new Uint8Array(input))
    return isText(type) && /^(?:number|bigint|boolean)$/.test(typeof input)
      ? `${input as number}`
      : check(input)
  }
}
