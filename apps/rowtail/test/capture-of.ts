/** The text of a capture. A line that is no schema's is a record, by default of the topic `t`. */
export function captureOf(lines) {
  const placed = lines.map((line, offset) =>
    line.rowtail ? line : { topic: 't', partition: 0, offset, ...line },
  )
  return [{ rowtail: 'capture', version: 1 }, ...placed]
    .map((line) => JSON.stringify(line))
    .join('\n')
}
