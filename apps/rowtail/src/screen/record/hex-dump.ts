import { count } from '../../text/count.js'
import { span, type Text } from '../../text/text.js'

/** A longer message is shown around its failing byte. */
const MOST_BYTES = 16 * 1024

/** Bytes in hex and as characters. The byte at `marked` stands out, and has a caret under it. */
export function hexDump(bytes: Uint8Array, width: number, marked?: number): Text[] {
  const perLine = width >= 142 ? 32 : width >= 78 ? 16 : 8
  const from = (marked ?? 0) < MOST_BYTES ? 0 : marked! - (marked! % perLine) - MOST_BYTES / 2
  const end = Math.min(Math.max(bytes.length, (marked ?? 0) + 1), from + MOST_BYTES)
  const lines: Text[] = from > 0 ? [[span(`  … ${count(from)} bytes before`, 'dim')]] : []
  for (let start = from; start < end; start += perLine) {
    const places = Array.from({ length: perLine }, (_, index) => start + index)
    const cells = (spell: (byte: number | undefined) => string, gap: string): Text =>
      places.flatMap((at) => [
        span(spell(bytes[at]), at === marked ? 'inverse' : undefined),
        span(gap),
      ])
    lines.push([
      span(`${String(start).padStart(8)}  `, 'dim'),
      ...cells((byte) => byte?.toString(16).padStart(2, '0') ?? '  ', ' '),
      span(' '),
      ...cells(
        (byte) =>
          byte === undefined ? ' ' : byte >= 32 && byte < 127 ? String.fromCharCode(byte) : '.',
        '',
      ),
    ])
    if (marked !== undefined && places.includes(marked)) {
      lines.push([span(`${' '.repeat(10 + (marked - start) * 3)}^^ byte ${marked}`, 'red')])
    }
  }
  if (end < bytes.length) lines.push([span(`  … ${count(bytes.length - end)} bytes more`, 'dim')])
  return lines
}
