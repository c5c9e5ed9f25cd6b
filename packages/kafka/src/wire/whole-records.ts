/** The size of the record at `at`, with the varint that gives it. That takes at most five bytes. */
function sizeAt(bytes: Uint8Array, at: number): number {
  let [value, end] = [0, at]
  for (let scale = 1, byte = 128; byte >= 128 && end < at + 5; scale *= 128)
    value += ((byte = bytes[end++] ?? 0) & 127) * scale
  return end - at + Math.floor(value / 2)
}

/** Cuts a batch's inflated blocks anew, so that no record lies in two. Only the records that did are copied. */
export function wholeRecords(blocks: readonly Uint8Array[]): readonly Uint8Array[] {
  if (blocks.length === 1) return blocks
  const parts: Uint8Array[] = []
  let [held, heldLength] = [[] as Uint8Array[], 0]
  for (const block of blocks.filter(({ length }) => length > 0)) {
    let at =
      heldLength > 0 ? sizeAt(Buffer.concat([...held.slice(0, 5), block], 5), 0) - heldLength : 0
    if (at > block.length || (heldLength > 0 && heldLength + block.length < 5)) {
      heldLength += block.length
      held.push(block)
      continue
    }
    if (heldLength > 0)
      parts.push(Buffer.concat([...held, block.subarray(0, (at = Math.max(0, at)))]))
    const start = at
    for (let end; at + 5 <= block.length && (end = at + sizeAt(block, at)) <= block.length;)
      at = end
    if (at > start) parts.push(block.subarray(start, at))
    ;[held, heldLength] = [[block.subarray(at)], block.length - at]
  }
  return heldLength > 0 ? [...parts, Buffer.concat(held)] : parts
}
