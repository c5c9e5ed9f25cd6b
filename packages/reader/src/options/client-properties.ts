import { readText } from '@rowtail/files/internal'
import { parseLines } from 'dot-properties'
import type { ClusterOptions, NoticeListener } from './scan-options.js'

/** The Java client properties of `-F`, then `-X`, then `-b`. The later one wins. */
export function clientProperties(
  { config, property, brokers, encoding }: ClusterOptions,
  onNotice: NoticeListener,
): Record<string, string> {
  const lines = config === undefined ? [] : parseLines(readText(config, encoding, onNotice))
  const pairs = lines
    .filter((line) => Array.isArray(line))
    .map(([key, value]) => [key!, value!.trim()] as const)
  return {
    ...Object.fromEntries(pairs),
    ...property,
    ...(brokers !== undefined && { 'bootstrap.servers': [brokers].flat().join() }),
  }
}
