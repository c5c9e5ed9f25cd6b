import {
  type Change,
  type CodecOptions,
  type Column,
  type Columns,
  encodeUtf8,
  type FlinkSpelling,
  type Format,
  type MessageCodec,
  type OptionDeclarations,
  type Row,
  type RowOf,
  RowtailError,
  type SchemaSource,
  textOption,
} from '@rowtail/core'
import { codecContext, isParseError, numberModeOption, optionError } from '@rowtail/core/internal'
import { json, stringify } from '@rowtail/json'
import { tryJson } from '@rowtail/json/internal'
import type { RegistryCodec, RegistryOptions } from '@rowtail/registry'
import {
  framedCodec,
  framedOptions,
  resolveRegistryOptions,
  rowMessage,
} from '@rowtail/registry/internal'
import { fitRow } from './fit-row.js'
import { columnsOf, holds, schemaOf } from './json-schema.js'
import { SchemaDocuments } from './schema-documents.js'
import { compileValidation } from './validate.js'

/** The options of the `json-confluent` format. */
export interface JsonConfluentOptions extends RegistryOptions {
  /** Where encoding registers its schema, or finds one if it has none. */
  readonly subject?: string
  /** The version of the subject to write with. Nothing is then registered. */
  readonly schemaVersion?: number
  /** The JSON Schema to register. `encode` does not validate rows against it. Default: one that follows from the columns. */
  readonly schema?: string
}

const FORMAT = 'json-confluent'
const declarations: OptionDeclarations<JsonConfluentOptions> = {
  ...framedOptions,
  schema: textOption('schema'),
}

/** A codec for JSON in a registry's framing. Without `columns`, a message has its schema's types if those hold all of it. */
export function jsonConfluent<const C extends Columns | undefined = undefined>(
  given: JsonConfluentOptions & {
    readonly schemaSource?: SchemaSource | undefined
  } & CodecOptions<C> &
    FlinkSpelling<typeof FORMAT>,
): RegistryCodec<RowOf<C>> {
  const options = resolveRegistryOptions<JsonConfluentOptions>(FORMAT, declarations, given)
  const context = codecContext(FORMAT, given)
  const jsonOf = (
    columns: readonly Column[] | undefined,
    onNotice?: CodecOptions['onNotice'],
  ): MessageCodec =>
    json({
      ...numberModeOption(context.numberMode),
      columns,
      onNotice,
      timestampFormatStandard: 'ISO-8601',
      encodeDecimalAsPlainNumber: true,
    })
  const plain = jsonOf(context.columns, given.onNotice)

  /** The `json` format's option is not this one's. */
  function decode(codec: MessageCodec, datum: Uint8Array): Change[] {
    try {
      return codec.decode(datum)
    } catch (error) {
      if (!isParseError(error)) throw error
      const { code, reason, column, position } = error
      throw new RowtailError(code, reason, { column, position, cause: error })
    }
  }

  return framedCodec(context, options, given.schemaSource, {
    type: 'JSON',
    compileReader(writer, describe) {
      const documents = new SchemaDocuments(writer)
      const schema = describe(documents.title)
      const fields = context.columns ? undefined : columnsOf(documents)
      const typed = fields && jsonOf(fields)
      return (bytes, { start }) => {
        const datum = bytes.subarray(start)
        const changes = decode(plain, datum)
        try {
          if (
            typed &&
            changes.every(({ row }) => holds({ kind: 'ROW', fields, nullable: false }, row))
          )
            return rowMessage(typed.decode(datum), fields, schema)
        } catch (error) {
          // A text that is no date stays as it was written.
          if (!isParseError(error)) throw error
        }
        return rowMessage(changes, context.columns, schema)
      }
    },
    compileProbe(writer) {
      const fields = columnsOf(new SchemaDocuments(writer))
      return (bytes, { start }) => {
        const value = tryJson(bytes.subarray(start))
        return (
          value !== undefined && (!fields || holds({ kind: 'ROW', fields, nullable: false }, value))
        )
      }
    },
    writing() {
      const { columns: fields } = context
      const schema =
        options.schema ?? (fields && stringify(schemaOf({ kind: 'ROW', fields, nullable: false })))
      return {
        ownSchema: schema === undefined ? undefined : { schema },
        noSchema: () => optionError(`${FORMAT}.schema`, 'writing needs a schema or columns'),
        compileWriter(written, isOwn) {
          const documents = new SchemaDocuments(written)
          const untyped = json({ ...numberModeOption('as-written') })
          const followsColumns = isOwn && options.schema === undefined
          const validate =
            context.write.isUserInput && !followsColumns
              ? compileValidation(written, context.write.onNotice)
              : undefined
          return {
            name: documents.title,
            columns: columnsOf(documents),
            write(row) {
              if (!validate) return plain.encode({ row })
              // Declared columns write all of their fields, so the row is made of what they wrote.
              const given = context.columns
                ? untyped.decode(plain.encode({ row }))[0]!.row
                : (row as Row)
              const message = encodeUtf8(stringify(fitRow(documents, given)))
              validate(message)
              return message
            },
          }
        },
      }
    },
  }).codec as RegistryCodec<RowOf<C>>
}

/** The `json-confluent` format, for a table. */
export const jsonConfluentFormat: Format = {
  name: FORMAT,
  changelog: false,
  options: declarations,
  metadata: {},
  create: jsonConfluent,
  syntax: 'binary',
  schemaType: 'JSON',
}
