import { span, type Text } from '../../text/text.js'

/** A stretch of a message, which starts at a multiple of 32. */
export interface ByteRange {
  readonly bytes: Uint8Array
  readonly from: number
  readonly to: number
  /** The byte that stands out, and has a caret under it. */
  readonly marked?: number | undefined
}

/** Bytes in hex and as characters. */
export function hexDump({ bytes, from, to, marked }: ByteRange, width: number): Text[] {
  const perLine = width >= 142 ? 32 : width >= 78 ? 16 : 8
  const lines: Text[] = []
  for (
    let start = from;
    start < Math.min(to, Math.max(bytes.length, (marked ?? 0) + 1));
    start += perLine
  ) {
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
    if (marked !== undefined && places.includes(marked))
      lines.push([span(`${' '.repeat(10 + (marked - start) * 3)}^^ byte ${marked}`, 'red')])
  }
  return lines
}
