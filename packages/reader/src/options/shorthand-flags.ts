import { avroFormat } from '@rowtail/avro'
import type { Format } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import { protobufFormat } from '@rowtail/protobuf'
import { formats } from '@rowtail/table'
import { hasOption, plainFormatFor } from '@rowtail/table/internal'
import type { NoticeListener, TableOptions } from './scan-options.js'

/** What some of the flags stand for. */
interface Expansion {
  readonly format?: string
  readonly keyFormat?: string
  readonly option?: Record<string, string>
}

/** The file and the message that flags give for one half of a record. */
interface ProtoChoice {
  readonly file: string | undefined
  readonly message: string | undefined
}

function formatNamed(name: string | undefined, plugins: readonly Format[]): Format | undefined {
  return [...formats, ...plugins].find((format) => format.name === name?.toLowerCase())
}

function takesProto(name: string | undefined, plugins: readonly Format[]): boolean {
  const format = formatNamed(name, plugins)
  return format !== undefined && hasOption(format, 'message-class-name')
}

/** A message's name with no file can only be one of a registry's schemas. */
function protoFormatFor({ file }: ProtoChoice, { registry }: TableOptions): string {
  const isRegistered = file === undefined && registry !== undefined
  return (isRegistered ? plainFormatFor('PROTOBUF', [])! : protobufFormat).name
}

function protoOptions(prefix: string, { file, message }: ProtoChoice): Record<string, string> {
  return {
    ...(file !== undefined && { [`${prefix}.schema-file`]: file }),
    ...(message !== undefined && { [`${prefix}.message-class-name`]: message }),
  }
}

function expandKeyWindow({ keyWindow, keyFormat = 'string' }: TableOptions): Expansion {
  return keyWindow ? { keyFormat, option: { [`key.${keyFormat}.window`]: keyWindow } } : {}
}

function expandKeyProto(flags: TableOptions, plugins: readonly Format[]): Expansion {
  if ((flags.keyProto ?? flags.keyMessage) === undefined) return {}
  const choice = { file: flags.keyProto ?? flags.proto, message: flags.keyMessage }
  const keyFormat = flags.keyFormat ?? protoFormatFor(choice, flags)
  if (!takesProto(keyFormat, plugins))
    throw wrongCall(
      `--key-proto and --key-message are for Protobuf, and the key's format is ${keyFormat}`,
    )
  return { keyFormat, option: protoOptions(`key.${keyFormat}`, choice) }
}

function expandProto(
  flags: TableOptions,
  plugins: readonly Format[],
  onNotice: NoticeListener,
): Expansion {
  const { proto, message, table, keyFormat } = flags
  if ((proto ?? message) === undefined) return {}
  const choice = { file: proto, message }
  const given = flags.format ?? flags.option?.format
  const keyHasOwnFlags = (flags.keyProto ?? flags.keyMessage) !== undefined
  if (!keyHasOwnFlags && !takesProto(given, plugins) && takesProto(keyFormat, plugins)) {
    if (given === undefined && table === undefined)
      onNotice(
        '--proto and --message were taken for the key, whose format is Protobuf; for both halves, name the messages with --message and --key-message',
      )
    return { option: protoOptions(`key.${keyFormat}`, choice) }
  }
  const format = given ?? protoFormatFor(choice, flags)
  if (takesProto(format, plugins))
    return { ...(table === undefined && { format }), option: protoOptions(format, choice) }
  const isKeysFile = message === undefined && keyHasOwnFlags && flags.keyProto === undefined
  if (isKeysFile) return {}
  throw wrongCall(`--proto and --message are for Protobuf, and the format is ${format}`)
}

function expandAvsc(flags: TableOptions, plugins: readonly Format[]): Expansion {
  const { avsc, table } = flags
  if (avsc === undefined) return {}
  const name = flags.format ?? flags.option?.format ?? avroFormat.name
  const format = formatNamed(name, plugins)
  if (!format || !hasOption(format, 'schema-file') || takesProto(name, plugins))
    throw wrongCall(`--avsc is for Avro, and the format is ${name}`)
  return { ...(table === undefined && { format: name }), option: { [`${name}.schema-file`]: avsc } }
}

/** Spells out the flags that stand for a format and its options. */
export function expandShorthands<Flags extends TableOptions>(
  flags: Flags,
  plugins: readonly Format[],
  onNotice: NoticeListener,
): Flags {
  if (flags.avsc !== undefined && (flags.proto ?? flags.message) !== undefined)
    throw wrongCall(
      '--avsc cannot go with --proto or --message',
      "For the key's message, use --key-proto.",
    )
  const expansions = [
    expandKeyWindow(flags),
    expandKeyProto(flags, plugins),
    expandProto(flags, plugins, onNotice),
    expandAvsc(flags, plugins),
  ].filter(({ option }) => option !== undefined)
  return expansions.reduce<Flags>(
    (expanded, { option, ...named }) => ({
      ...expanded,
      ...named,
      option: { ...expanded.option, ...option },
      keyWindow: undefined,
      proto: undefined,
      message: undefined,
      keyProto: undefined,
      keyMessage: undefined,
      avsc: undefined,
    }),
    flags,
  )
}
