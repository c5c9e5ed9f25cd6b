import { limits } from '@rowtail/core'

/** One message of a file. */
export interface Piece {
  readonly bytes: Buffer
  /** The line on which it starts, from 1. */
  readonly line: number
  /** Whether the file ended inside it, or right after it with no line end. */
  readonly last: boolean
  /** The length of one that is over the limit. Its bytes were not kept. */
  readonly oversize?: number
}

/** Finds where the next message ends, from `from` on, or gives -1. It keeps its state between chunks. */
export type EndFinder = (chunk: Buffer, from: number) => number

/** Its messages hold no line feed, so their lines need no counting. */
const findLineFeed: EndFinder = (chunk, from) => chunk.indexOf(10, from)

const isBlank = (byte: number | undefined): boolean =>
  byte === 32 || byte === 9 || byte === 10 || byte === 13

/** Lines end in LF or CRLF, or all in CR. */
export function lineEnds(head: Buffer): EndFinder {
  return head.includes(10) || !head.includes(13)
    ? findLineFeed
    : (chunk, from) => chunk.indexOf(13, from)
}

/** Like `lineEnds`, but a line break inside quotes is data. A quote counts only at the start of a field. */
export function csvLineEnds(delimiter: number): EndFinder {
  let state: 'start' | 'plain' | 'quoted' | 'closed' = 'start'
  let afterReturn = false
  return (chunk, from) => {
    for (let at = from; at < chunk.length; at++) {
      const byte = chunk[at]
      const skipped = afterReturn && byte === 10
      afterReturn = byte === 13 && state !== 'quoted'
      if (state === 'quoted') state = byte === 34 ? 'closed' : state
      else if (byte === 34 && state !== 'plain') state = 'quoted'
      else if (byte === 10 || byte === 13) {
        state = 'start'
        if (!skipped) return at
      } else state = byte === delimiter ? 'start' : 'plain'
    }
    return -1
  }
}

/**
 * Finds the ends of JSON values that stand `depth` containers deep, however they are laid out.
 * `isOpen` says whether a container has yet to close.
 */
export function jsonEnds(depth: 0 | 1): EndFinder & { isOpen(): boolean } {
  let level = 0
  let inString = false
  let escaped = false
  const findEnd: EndFinder = (chunk, from) => {
    for (let at = from; at < chunk.length; at++) {
      const byte = chunk[at]!
      if (inString) {
        inString = escaped || byte !== 34
        escaped = !escaped && byte === 92
      } else if (byte === 34) inString = true
      else if ((byte | 32) === 123) {
        if (level++ < depth) return at
      } else if ((byte | 32) === 125) {
        if ((level = Math.max(0, level - 1)) < depth) return at
      } else if (level === depth && (byte === 44 || (depth === 0 && byte === 10))) return at
    }
    return -1
  }
  return Object.assign(findEnd, { isOpen: () => level > 0 })
}

/** Cuts a stream into messages, a chunk's worth at a time. The byte at each end is dropped, and so are blank messages. */
export async function* cutPieces(
  chunks: AsyncIterable<Buffer>,
  findEnd: EndFinder,
): AsyncGenerator<Piece[], void> {
  let held: Buffer[] = []
  let heldLength = 0
  let line = 1
  let droppedLines = 0
  const countLines = (bytes: Buffer): number => {
    let count = 0
    for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) count++
    return count
  }
  function finish(tail: Buffer, last: boolean, pieces: Piece[]): void {
    if (heldLength + tail.length > limits.messageBytes) {
      pieces.push({ bytes: Buffer.alloc(0), line, last, oversize: heldLength + tail.length })
      line += [...held, tail].reduce((sum, part) => sum + countLines(part), droppedLines)
      ;[held, heldLength, droppedLines] = [[], 0, 0]
      return
    }
    let bytes = held.length === 0 ? tail : Buffer.concat([...held, tail])
    if (held.length > 0) [held, heldLength] = [[], 0]
    // Line breaks before a message are not part of it. Spaces may be, in CSV.
    let first = 0
    while (bytes[first] === 10 || bytes[first] === 13) if (bytes[first++] === 10) line++
    const returns = bytes[bytes.length - 1] === 13
    if (first > 0 || returns) bytes = bytes.subarray(first, returns ? -1 : undefined)
    if (bytes[0]! > 32 || !bytes.every(isBlank)) pieces.push({ bytes, line, last })
    if (findEnd !== findLineFeed) line += countLines(bytes)
  }

  for await (const chunk of chunks) {
    const pieces: Piece[] = []
    let from = 0
    for (let end; (end = findEnd(chunk, from)) >= 0; from = end + 1) {
      finish(chunk.subarray(from, end), false, pieces)
      if (
        chunk[end] === 10 ||
        (chunk[end] === 13 && end + 1 < chunk.length && chunk[end + 1] !== 10)
      )
        line++
    }
    held.push(chunk.subarray(from))
    if ((heldLength += chunk.length - from) > limits.messageBytes)
      for (const part of held.splice(0)) droppedLines += countLines(part)
    if (pieces.length > 0) yield pieces
  }
  const pieces: Piece[] = []
  finish(Buffer.alloc(0), true, pieces)
  if (pieces.length > 0) yield pieces
}
