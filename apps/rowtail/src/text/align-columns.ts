import { widthOf } from './text.js'

/** Pads cells so that their columns line up. The cells must be safe for a terminal already. `widths` grows to fit. */
export function alignColumns(
  rows: readonly (readonly string[])[],
  widths: number[] = [],
): string[] {
  for (const row of rows)
    row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, widthOf(cell))))
  return rows.map((row) =>
    row
      .map((cell, index) => cell + ' '.repeat(widths[index]! - widthOf(cell)))
      .join('  ')
      .trimEnd(),
  )
}
