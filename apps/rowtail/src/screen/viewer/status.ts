import { safeText } from '@rowtail/core/internal'
import { lagOf } from '@rowtail/reader/internal'
import { count, counted } from '../../text/count.js'
import { join, type Span, span, type Text } from '../../text/text.js'
import type { BackgroundReader } from '../state/background-reader.js'
import type { RunningQuery } from '../state/running-query.js'

const DOT = span(' · ', 'dim')
const BARS = '▁▂▃▄▅▆▇█'

/** Whether the stream is moving, and if not, why. */
export function stateBadge(
  { reader, scroller, cancelled, progress, query }: RunningQuery,
  loadingOlder: boolean,
): Span {
  if (loadingOlder) return span('loading older', 'yellow')
  if (reader.error) return span('failed', 'red')
  if (reader.state === 'disconnected') return span('reconnecting', 'red')
  if (cancelled) return span('cancelled', 'yellow')
  if (progress !== undefined) return span(`scanning ${Math.floor(progress * 100)}%`, 'yellow')
  if (reader.state === 'starting') return span('connecting', 'yellow')
  if (reader.state === 'ended') return span('ended', 'dim')
  return scroller.following || query.state ? span('following', 'green') : span('paused', 'yellow')
}

/** What sets a query apart from the plain stream. */
export function marksOf({
  query: { state, failuresOnly, key, typed },
  limits,
}: RunningQuery): string[] {
  return [
    state && 'current state',
    failuresOnly && 'failures only',
    key && `key ${key.text}`,
    typed && `/${typed.slice(0, 200)}`,
    limits || false,
  ].filter((mark) => typeof mark === 'string')
}

/** The counts so far. */
export function totals({ reader, scroller, query }: RunningQuery): Text {
  const { lines } = reader
  const lag = lagOf(reader.read.stream.positions())
  const below = lines.end - 1 - scroller.selected
  const parts = [
    span(counted(reader.records, 'record')),
    query.state
      ? span(counted(lines.end, 'row'))
      : (query.search ?? query.key) && span(`${count(lines.end)} found`),
    reader.failures > 0 && span(`${count(reader.failures)} failed`, 'red'),
    lines.first > 0 && span(`${count(lines.first)} left the buffer`, 'dim'),
    lag > 0n && span(`lag ${count(lag)}`, 'yellow'),
    below > 0 && !query.state && span(`${count(below)} below`),
  ]
  return join(
    parts.flatMap((part) => (part ? [[part]] : [])),
    DOT,
  )
}

/** Records a second, over the last seconds. It is empty while nothing arrives. */
export function rateText(reader: BackgroundReader, seconds: number): Text {
  const history = reader.rate.history(seconds)
  const peak = Math.max(...history)
  if (peak === 0) return []
  const bars = history.map((value) => BARS[Math.ceil((value / peak) * (BARS.length - 1))])
  return [span(bars.join(''), 'cyan'), span(` ${count(history.at(-1)!)}/s  `)]
}

export type Hints = readonly (readonly [key: string, meaning: string])[]

export function hints(pairs: Hints): Text {
  return join(
    pairs.map(([key, meaning]) => [span(key, 'cyan'), span(` ${meaning}`, 'dim')]),
    span('  '),
  )
}

export function titleText(
  title: string,
  details: readonly string[],
  marked: readonly string[] = [],
): Text {
  return join(
    [
      [span(safeText(title), 'bold')],
      ...marked.map((text) => [span(safeText(text), 'yellow')]),
      ...details.map((text) => [span(safeText(text))]),
    ],
    DOT,
  )
}

/** The watermark, and the partition that holds it back. */
export function watermarkText(reader: BackgroundReader): Text {
  const { time, heldBy } = reader.read.watermark() ?? {}
  if (time === undefined) return []
  return [
    span(`watermark ${time?.replace('T', ' ') ?? 'not set'}`),
    span(heldBy ? `, held by p${heldBy.partition}` : '', 'dim'),
  ]
}
