import { canalJsonFormat } from '@rowtail/canal-json'
import { RowtailError, type Value } from '@rowtail/core'
import { isRow } from '@rowtail/core/internal'
import { debeziumJsonFormat } from '@rowtail/debezium-json'
import { CLOSE_OBJECT, JsonScanner, openMessage, tryJson } from '@rowtail/json/internal'
import { maxwellJsonFormat } from '@rowtail/maxwell-json'
import { oggJsonFormat } from '@rowtail/ogg-json'
import { jsonEnds, lineEnds } from './cut-pieces.js'
import type { FileLayout, Tell } from './file-layout.js'

/** A log line may start with a bracket too, and even with `[1] `. */
const ARRAY_START =
  /^\[\s*(?:[{[\]]|$|(?:"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*|true|false|null)\s*(?:,\s*(?:["[{]|(?:-?\d[\d.eE+-]*|true|false|null)\s*[,\]]|$)|\]\s*$))/

/** JSON messages: one a line, pretty-printed one after another, or in an array. */
export function jsonLayout(
  head: Buffer,
  lines: readonly Buffer[],
  tell: Tell,
): FileLayout | undefined {
  const opens = (line: Buffer): boolean => /^\s*[[{]/.test(line.toString('latin1', 0, 200))
  const complete = lines.filter(
    (line) =>
      opens(line) && !/^\s/.test(line.toString('latin1', 0, 1)) && tryJson(line) !== undefined,
  )
  const start = head.toString('latin1', 0, 4096).trimStart()
  const array = ARRAY_START.test(start)
  const spansLines = lines.length > 1 && tryJson(lines[0]!) === undefined && startsWithValue(head)
  // Going by lines keeps a broken message from taking the next ones with it.
  if (!spansLines && complete.length * 2 >= lines.length && complete.length > Number(array)) {
    return { kind: 'json', findEnd: lineEnds(head), read: ({ bytes }) => [bytes] }
  }
  if (array) {
    const findEnd = jsonEnds(1)
    const message =
      'the JSON array never closes, so the file was cut off; all before the cut was read'
    return {
      kind: 'json',
      findEnd,
      read: ({ bytes }) => [trim(bytes)],
      finish: () => void (findEnd.isOpen() && tell({ type: 'corrupt', message })),
    }
  }
  if (!/^\{\s*(?:["}]|$)/.test(start)) return undefined
  if (!spansLines && lines.every(opens))
    return { kind: 'json', findEnd: lineEnds(head), read: ({ bytes }) => [bytes] }
  return {
    kind: 'json',
    findEnd: jsonEnds(0),
    read: ({ bytes }) => namedMessages(bytes) ?? [trim(bytes)],
  }
}

function startsWithValue(head: Buffer): boolean {
  const scanner = new JsonScanner()
  try {
    openMessage(scanner, head)
    scanner.skipValue(0)
    return true
  } catch (error) {
    if (error instanceof RowtailError) return false
    throw error
  }
}

function trim(bytes: Buffer): Buffer {
  return bytes.subarray(
    bytes.findIndex((byte) => byte > 32),
    bytes.findLastIndex((byte) => byte > 32) + 1,
  )
}

/** Flink CDC keeps its example messages of these formats in such sets. */
const ENVELOPE_FORMATS = [debeziumJsonFormat, canalJsonFormat, maxwellJsonFormat, oggJsonFormat]

function isEnvelope(value: Value, bytes: Buffer): boolean {
  return ENVELOPE_FORMATS.some(({ detect }) => detect?.([{ topic: '', headers: [], bytes, value }]))
}

/** An object whose members are all CDC messages is a set of named examples, and not a message itself. */
function namedMessages(bytes: Buffer): Buffer[] | undefined {
  const value = tryJson(bytes)
  const members = isRow(value) ? Object.values(value) : []
  if (members.length < 2 || !members.every((member) => isEnvelope(member, bytes))) return undefined
  const scanner = new JsonScanner()
  const messages: Buffer[] = []
  openMessage(scanner, bytes)
  for (let more = scanner.open(CLOSE_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
    scanner.readKey()
    const { position } = scanner
    scanner.skipValue(1)
    messages.push(bytes.subarray(position, scanner.position))
  }
  return messages
}
