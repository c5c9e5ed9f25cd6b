import {
  type Change,
  type ChangeInput,
  type Codec,
  defineFormat,
  type Format,
  type FormatContext,
  type FormatTraits,
  type OptionDeclarations,
  type RecordContext,
  type RegisteredSchema,
  textOption,
} from '@rowtail/core'
import { codecContext, keysOf, optionError, wrongCall } from '@rowtail/core/internal'
import { framedCodec } from './framed-codec.js'
import { type FramedOptions, framedOptions, resolveRegistryOptions } from './options.js'

/** What such a format knows of a message, beyond what any format does. */
interface SchemaContext<Options> extends FormatContext<Options> {
  /** The schema that the message's id names. It is the same object for every message with that id. */
  readonly schema: RegisteredSchema
}

/** A format whose messages name their schema by a registry's id, as its author writes it. */
export interface RegistryFormatDefinition<Options = object> extends Pick<
  FormatTraits,
  'typing' | 'detect'
> {
  /** In lower case, as `--format` and `'format'` spell it. */
  readonly name: string
  /** The type of the schemas that it reads, as the registry names it. */
  readonly schemaType: string
  /** Its own options. The registry's are added to them, with `subject` and `schema` for writing. */
  readonly options?: OptionDeclarations<Options>
  /** As in `defineFormat`. The bytes are those that follow the schema's id. */
  decode(
    this: void,
    bytes: Uint8Array,
    context: RecordContext & SchemaContext<Options>,
  ): readonly ChangeInput[]
  /** The bytes to put after the id. The schema is that of the `schema` option, which is registered first, or else the subject's latest. */
  encode?(this: void, change: Change, context: SchemaContext<Options>): Uint8Array
}

interface SharedOptions extends FramedOptions {
  readonly schema?: string
}

const sharedOptions: OptionDeclarations<SharedOptions> = {
  ...framedOptions,
  schema: textOption('schema'),
}

/** Makes a format that has a registry's framings, login and cache of schemas, as `avro-confluent` has. */
export function defineRegistryFormat<Options = object>(
  definition: RegistryFormatDefinition<Options>,
): Format {
  const { schemaType, decode, encode, ...common } = definition
  const { name, typing, detect } = common
  if (typeof schemaType !== 'string' || schemaType === '')
    throw wrongCall(`the format ${name} needs a schemaType, such as 'AVRO'`)
  // This checks the definition, and is the format of what follows the id in a message of one schema.
  const formatFor = (schema: RegisteredSchema): Format =>
    defineFormat<Options>({
      ...common,
      decode: decode && ((bytes, context) => decode(bytes, { ...context, schema })),
      encode: encode && ((change, context) => encode(change, { ...context, schema })),
    })
  const ownOptions = formatFor({ type: schemaType, schema: '', references: [] }).options
  const ownKeys = [...Object.keys(ownOptions), ...keysOf(ownOptions).map((key) => `${name}.${key}`)]

  return {
    name,
    changelog: false,
    options: { ...sharedOptions, ...ownOptions },
    metadata: {},
    syntax: 'binary',
    schemaType,
    ...(typing && { typing }),
    ...(detect && { detect }),
    create(given) {
      const entries = Object.entries(given)
      const own = Object.fromEntries(entries.filter(([key]) => ownKeys.includes(key)))
      const shared = Object.fromEntries(entries.filter(([key]) => !ownKeys.includes(key)))
      const options = resolveRegistryOptions<SharedOptions>(name, sharedOptions, shared)
      const context = codecContext(name, given)
      const codecFor = (schema: RegisteredSchema): Codec =>
        formatFor(schema).create({ ...own, columns: context.columns })
      return framedCodec(context, options, given.schemaSource, {
        type: schemaType,
        compileReader(schema, describe) {
          const described = describe(undefined)
          const { decodeMessage } = codecFor(schema)
          return (bytes, { start }, _, record) => ({
            ...decodeMessage(bytes.subarray(start), record),
            schema: described,
          })
        },
        writing() {
          const { schema } = options
          if (!encode)
            throw optionError(
              'format',
              `the ${name} format cannot write`,
              'It needs an encode function.',
            )
          return {
            ownSchema: schema === undefined ? undefined : { schema },
            noSchema: () => optionError(`${name}.schema`, `writing needs '${name}.schema'`),
            compileWriter(written) {
              const codec = codecFor(written)
              return { write: (row) => codec.encode({ row }) ?? new Uint8Array() }
            },
          }
        },
      }).codec
    },
  }
}
