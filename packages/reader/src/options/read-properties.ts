import { checkNotRunTogether, isSettingName } from '@rowtail/core/internal'
import { readText } from '@rowtail/files/internal'
import { type Pair, parseLines } from 'dot-properties'
import type { NoticeListener } from './scan-options.js'

/** Reads a Java properties file. */
export function readProperties(
  path: string,
  encoding: string | undefined,
  onNotice: NoticeListener,
): Record<string, string> {
  return parseProperties(readText(path, encoding, onNotice), path, onNotice)
}

/**
 * A line that is no setting may be a part of a secret that was pasted over several lines. So it is told of
 * by its number alone, and goes no further.
 */
export function parseProperties(
  text: string,
  path: string,
  onNotice: NoticeListener,
): Record<string, string> {
  const properties = new Map<string, string>()
  const otherLines: number[] = []
  let line = 1
  let countedTo = 0
  for (const node of parseLines(text, true)) {
    if (node.type !== 'PAIR') continue
    const { key, value, range } = node as Required<Pair>
    for (; countedTo < range[0]; countedTo++) if (text[countedTo] === '\n') line++
    // A key alone has the empty value in Java, which is how the check of a host's name is turned off.
    const hasValue = range[2] > range[1] || /^(?:schema\.registry|ssl|sasl)\./.test(key)
    const isSetting = hasValue && (key.includes('.') ? isSettingName(key) : isWordSetting(key))
    if (isSetting) {
      checkNotRunTogether(key, value, `${path}, line ${line}: `)
      properties.set(key, value.trim())
    } else otherLines.push(line)
  }
  if (otherLines.length > 0) onNotice(describeOtherLines(path, otherLines))
  return Object.fromEntries(properties)
}

/** The Java client and librdkafka have only these settings without a dot in their names. */
function isWordSetting(key: string): boolean {
  return ['acks', 'retries', 'debug', 'partitioner', 'log_level'].includes(key)
}

function describeOtherLines(path: string, [first, ...others]: readonly number[]): string {
  const subject =
    others.length === 0
      ? `line ${first} of ${path} is no setting, and has`
      : `line ${first} of ${path} and ${others.length} more are no settings, and have`
  return `${subject} no effect; a value goes on in the next line only after a backslash`
}
