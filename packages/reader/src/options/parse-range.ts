import type { Start, Stop } from '@rowtail/core'
import {
  didYouMean,
  parseDuration,
  parseTimestamp,
  toEpochMillis,
  wrongCall,
} from '@rowtail/core/internal'

const FORMS = 'a time (2024-03-01T12:30:00Z), an age (15m) or offsets (0:42,1:300)'

type Point = Extract<Start, { at: 'timestamp' | 'offsets' }>

/** Reads the value of `--from`. */
export function parseStart(text: string | Date, now: number = Date.now(), flag = '--from'): Start {
  return parseWordOrPoint(flag, ['earliest', 'latest', 'group'] as const, text, now)
}

/** Reads the value of `--until`. */
export function parseStop(text: string | Date, now: number = Date.now()): Stop {
  return parseWordOrPoint('--until', ['end', 'group'] as const, text, now)
}

function parseWordOrPoint<Word extends string>(
  flag: string,
  words: readonly Word[],
  given: string | Date,
  now: number,
): { at: Word } | Point {
  const text = given instanceof Date ? `${given.toJSON()}` : String(given).trim()
  const word = words.find((candidate) => candidate === text.toLowerCase())
  const result = word ? { at: word } : parsePoint(text, now)
  if (result) return result
  const hint = /^\d+$/.test(text)
    ? `An offset needs its partition: 0:${text}.`
    : didYouMean(text, words)
  throw wrongCall(`${flag} takes ${words.join(', ')}, ${FORMS}, not '${text}'`, hint)
}

function parsePoint(text: string, now: number): Point | undefined {
  if (/^\d{1,9}:\d{1,18}(?:, ?\d{1,9}:\d{1,18})*$/.test(text)) {
    const pairs = text.split(',').map((pair) => pair.split(':') as [string, string])
    return {
      at: 'offsets',
      offsets: new Map(pairs.map(([p, offset]) => [Number(p), BigInt(offset)])),
    }
  }
  const timestamp = parseInstant(text, now)
  return timestamp === undefined
    ? undefined
    : { at: 'timestamp', timestamp: Math.max(0, timestamp) }
}

/** A time without a zone is in UTC. A bare number is epoch milliseconds, unless it is too small. */
function parseInstant(text: string, now: number): number | undefined {
  const age = /[a-z]$/i.test(text) ? parseDuration(text) : undefined
  if (age !== undefined) return now - age
  if (/^\d{12,15}$/.test(text)) return Number(text)
  const written = parseTimestamp(text) ?? parseTimestamp(`${text} 00:00`)
  return written && toEpochMillis(written.utc)
}
