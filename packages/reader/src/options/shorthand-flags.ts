import { wrongCall } from '@rowtail/core/internal'
import type { TableOptions } from './scan-options.js'

/** Spells out the flags that stand for a format and its options. */
export function expandShorthands<Flags extends TableOptions>(flags: Flags): Flags {
  const { proto, message, keyWindow, table } = flags
  const expanded: { format?: string; keyFormat?: string } = {}
  const option: Record<string, string> = {}
  if (keyWindow)
    option[`key.${(expanded.keyFormat = flags.keyFormat ?? 'string')}.window`] = keyWindow
  if ((proto ?? message) !== undefined) {
    const given = flags.format ?? flags.option?.format
    const ofKey = !given?.startsWith('protobuf') && flags.keyFormat?.startsWith('protobuf')
    const format = ofKey ? `key.${flags.keyFormat}` : (given ?? 'protobuf')
    if (!format.includes('protobuf'))
      throw wrongCall(`--proto and --message are for Protobuf, and the format is ${format}`)
    if (!ofKey && table === undefined) expanded.format = format
    if (proto !== undefined) option[`${format}.schema-file`] = proto
    if (message !== undefined) option[`${format}.message-class-name`] = message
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
