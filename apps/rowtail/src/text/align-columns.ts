import { widthOf } from './text.js'

/**
 * Pads cells so that their columns line up. The cells must be safe for a terminal already. `widths`
 * grows to fit those that are no wider than `widest`.
 */
export function alignColumns(
  rows: readonly (readonly string[])[],
  widths: number[] = [],
  widest: number = Infinity,
): string[] {
  // Measuring is slow, and a cell this long is too wide whatever it holds.
  const measured = rows.map((row) =>
    row.map((cell) => (cell.length > widest * 8 ? Infinity : widthOf(cell))),
  )
  for (const row of measured)
    row.forEach(
      (width, index) => (widths[index] = Math.max(widths[index] ?? 0, width > widest ? 0 : width)),
    )
  return rows.map((row, at) =>
    row
      .map((cell, index) => cell + ' '.repeat(Math.max(0, widths[index]! - measured[at]![index]!)))
      .join('  ')
      .trimEnd(),
  )
}
