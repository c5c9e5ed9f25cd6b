import { booleanOption, type OptionDeclarations, textOption } from '@rowtail/core'

/** The options of Flink's `protobuf` format, with a schema in place of its Java class. */
export interface ProtobufOptions {
  /** The path of a `.proto` file or of a descriptor set. Imports are sought in its folder and those above. */
  readonly schemaFile?: string
  /** The text of a `.proto` file. */
  readonly schema?: string
  /** The message's name in the schema, or that of its Java class. Default: the only one that no other uses. */
  readonly messageClassName?: string
  readonly ignoreParseErrors?: boolean
  /** Whether an absent field has its default value, and not NULL. */
  readonly readDefaultValues?: boolean
  /** What is written for a NULL string in an array or a map. Default: the empty string. */
  readonly writeNullStringLiteral?: string
  /** Read every record in AWS Glue's framing as the chosen message, for a schema that is not the producer's whole file. */
  readonly ignoreGlueIndex?: boolean
}

export const protobufOptions: OptionDeclarations<ProtobufOptions> = {
  schemaFile: textOption('schema-file'),
  schema: textOption('schema'),
  messageClassName: textOption('message-class-name'),
  ignoreParseErrors: booleanOption('ignore-parse-errors', false),
  readDefaultValues: booleanOption('read-default-values', false),
  writeNullStringLiteral: textOption('write-null-string-literal', ''),
  ignoreGlueIndex: booleanOption('ignore-glue-index', false),
}
