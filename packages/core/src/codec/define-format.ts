import { copyBytes } from '../bytes/bytes.js'
import { readUtf8 } from '../bytes/utf8.js'
import { type Column, isText, type SqlType, VARIANT } from '../types/sql-type.js'
import { compileInputCheck, type InputCheck } from '../values/check-input.js'
import { compileValueCheck } from '../values/check-value.js'
import { textToValue } from '../values/text-to-value.js'
import { invalidValue, showValue } from '../values/value-error.js'
import { type Change, type ChangeInput, isRow, type Row } from '../values/value.js'
import { assembleCodec, checkChange, codecContext, formatFailure, lazy } from './assemble-codec.js'
import type { Format, RecordContext } from './codec.js'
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
export interface FormatDefinition<Options = object> {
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
      return assembleCodec(context, {
        // `flatMap` passes an index.
        decode: (bytes, record) => decode(bytes, typeof record === 'object' ? record : NO_RECORD),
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
    },
  }
}

function checkDefinition({
  name,
  decode,
  compile,
  options = {},
}: Omit<FormatDefinition<never>, 'options'> & { options?: object }): void {
  if (typeof name !== 'string' || !/^[a-z][a-z\d_-]*$/.test(name))
    throw wrongCall(`a format's name is a word in lower case, not ${showValue(name)}`)
  if (typeof (compile ?? decode) !== 'function')
    throw wrongCall(`the format ${name} has no decode function`)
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
  const guarded = <T>(call: () => T): T => {
    try {
      return call()
    } catch (error) {
      throw formatFailure(name, error)
    }
  }
  return {
    decode(bytes, record) {
      if (bytes === null) return []
      const changes: unknown = guarded(() => decode!(bytes, { ...context, ...record }))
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
    encode: encode && ((change) => guarded(() => encode(change, context))),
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
