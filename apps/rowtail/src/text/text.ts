import { safeText } from '@rowtail/core/internal'
import stringWidth from 'string-width'

const CODES = {
  bold: [1, 22],
  dim: [2, 22],
  inverse: [7, 27],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  magenta: [35, 39],
  cyan: [36, 39],
} as const

export type Style = keyof typeof CODES

/** A stretch of text in one style. The text must be safe for a terminal already. */
export interface Span {
  readonly text: string
  readonly style?: Style | undefined
}

/** One line of the screen. */
export type Text = readonly Span[]

const NARROW = /^[ -~…→·▸▾›]*$/
const graphemes = new Intl.Segmenter()

export function span(text: string, style?: Style): Span {
  return { text, style }
}

export function widthOf(text: string | Text): number {
  if (typeof text !== 'string') return text.reduce((sum, part) => sum + widthOf(part.text), 0)
  return NARROW.test(text) ? text.length : stringWidth(text)
}

/** The longest start of a string that fits in `width` cells. */
function head(text: string, width: number): string {
  const start = text.slice(0, Math.max(0, width) * 8)
  if (NARROW.test(start)) return start.slice(0, width)
  let used = 0
  for (const { segment, index } of graphemes.segment(start)) {
    if ((used += widthOf(segment)) > width) return start.slice(0, index)
  }
  return start
}

/** Pads or cuts to exactly `width` cells. A cut ends in an ellipsis. */
export function fit(text: Text, width: number, align: 'left' | 'right' = 'left'): Text {
  const spare = width - widthOf(text)
  if (spare >= 0) {
    return align === 'left'
      ? [...text, span(' '.repeat(spare))]
      : [span(' '.repeat(spare)), ...text]
  }
  if (width <= 0) return []
  const kept: Span[] = []
  for (const part of text) {
    const start = head(part.text, width - 1 - widthOf(kept))
    kept.push(span(start === part.text ? start : `${start}…`, part.style))
    if (start !== part.text) break
  }
  return fit(kept, width)
}

/** One line with `left` at its start and `right` at its end. `left` gives way first. */
export function spread(left: Text, right: Text, width: number): Text {
  return fit([...fit(left, Math.max(0, width - widthOf(right) - 1)), span(' '), ...right], width)
}

/** Breaks a string into lines of at most `width` cells, at a space where there is one near. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = []
  let rest = text
  do {
    let line = head(rest, Math.max(2, width)) || rest.slice(0, 1)
    const space = line.lastIndexOf(' ')
    if (line.length < rest.length && space > line.length * 0.6) line = line.slice(0, space + 1)
    lines.push(line)
    rest = rest.slice(line.length)
  } while (rest !== '')
  return lines
}

/** Breaks styled text into lines, losing none of it. All but the first start after `hang` cells. */
export function wrapText(text: Text, width: number, hang = 0): Text[] {
  const lines: Span[][] = [[]]
  let room = width
  for (const part of text) {
    for (let rest = part.text; rest !== '';) {
      const isFresh = room === width - hang && lines.length > 1
      const start = head(rest, room) || (isFresh ? String.fromCodePoint(rest.codePointAt(0)!) : '')
      if (start !== '') lines.at(-1)!.push(span(start, part.style))
      room -= widthOf(start)
      if ((rest = rest.slice(start.length)) === '') break
      lines.push([span(' '.repeat(hang))])
      room = width - hang
    }
  }
  return lines
}

/** A message as lines that break between words. */
export function message(text: string, width: number, style: Style | undefined): Text[] {
  return wrap(safeText(text), width).map((line) => [span(line, style)])
}

export function join(parts: readonly Text[], separator: Span): Text {
  return parts.flatMap((part, index) => (index === 0 ? part : [separator, ...part]))
}

/** Shows a whole line as selected. */
export function highlight(text: Text): Text {
  return [span(text.map((part) => part.text).join(''), 'inverse')]
}

/** The text with its escape sequences. Without `colour`, weight and inversion remain. */
export function paint(text: Text, colour: boolean): string {
  return text
    .map(({ text, style }) => {
      if (style === undefined || (!colour && CODES[style][0] >= 30)) return text
      return `\x1b[${CODES[style][0]}m${text}\x1b[${CODES[style][1]}m`
    })
    .join('')
}

/** Sentences as wrapped, indented lines, each after an empty one. */
export function paragraphs(texts: readonly string[], width: number, style: Style): Text[] {
  return texts.flatMap((text) => [
    [],
    ...wrap(safeText(text), width - 4).map((line) => [span(`  ${line}`, style)]),
  ])
}
