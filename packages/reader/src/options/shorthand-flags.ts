import type { Format } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import { protobufFormat } from '@rowtail/protobuf'
import { formats } from '@rowtail/table'
import { hasOption } from '@rowtail/table/internal'
import type { TableOptions } from './scan-options.js'

/** Whether a name is that of a format which takes a `.proto` file. */
function takesProto(name: string | undefined, plugins: readonly Format[]): boolean {
  const format = [...formats, ...plugins].find(
    (candidate) => candidate.name === name?.toLowerCase(),
  )
  return format !== undefined && hasOption(format, 'message-class-name')
}

/** Spells out the flags that stand for a format and its options. */
export function expandShorthands<Flags extends TableOptions>(
  flags: Flags,
  plugins: readonly Format[],
): Flags {
  const { proto, message, keyWindow, table, keyFormat } = flags
  const expanded: { format?: string; keyFormat?: string } = {}
  const option: Record<string, string> = {}
  if (keyWindow) {
    expanded.keyFormat = keyFormat ?? 'string'
    option[`key.${expanded.keyFormat}.window`] = keyWindow
  }
  if ((proto ?? message) !== undefined) {
    const given = flags.format ?? flags.option?.format
    const isForKey = !takesProto(given, plugins) && takesProto(keyFormat, plugins)
    const format = given ?? protobufFormat.name
    if (!isForKey && !takesProto(format, plugins))
      throw wrongCall(`--proto and --message are for Protobuf, and the format is ${format}`)
    if (!isForKey && table === undefined) expanded.format = format
    const prefix = isForKey ? `key.${keyFormat}` : format
    if (proto !== undefined) option[`${prefix}.schema-file`] = proto
    if (message !== undefined) option[`${prefix}.message-class-name`] = message
  }
  if (Object.keys(option).length === 0) return flags
  return {
    ...flags,
    ...expanded,
    proto: undefined,
    message: undefined,
    keyWindow: undefined,
    option: { ...flags.option, ...option },
  }
}
