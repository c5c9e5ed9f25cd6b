import { limits, readUtf8, RowtailError } from '@rowtail/core'
import { tooDeep } from '@rowtail/core/internal'

/** From the type byte 0xc0 on: how many bytes hold a length, and how many more follow it. */
const LENGTH_BYTES = '00001241240000000000000001242424'
const FIXED_BYTES = [0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 4, 8, 1, 2, 4, 8, 1, 2, 4, 8, 2, 3, 5, 9, 17]

/** The library trusts every count, and lets bad UTF-8 through, so a message is looked over first. */
export function checkLayout(bytes: Uint8Array): void {
  let at = 0
  const malformed = (reason: string): RowtailError =>
    new RowtailError('MALFORMED_MESSAGE', `not valid MessagePack: ${reason}`, {
      position: Math.min(at, bytes.length),
    })

  function pass(depth: number): void {
    const type = bytes[at++]
    if (type === undefined || type === 0xc1)
      throw malformed(type ? 'there is no type 0xc1' : 'it ends early')
    if (type < 0x80 || type >= 0xe0) return
    let length = type < 0xa0 ? type & 15 : type < 0xc0 ? type & 31 : 0
    for (let left = Number(LENGTH_BYTES[type - 0xc0] ?? 0); left > 0; left--)
      length = length * 256 + (bytes[at++] ?? 0)
    const map = type < 0x90 || type >= 0xde
    if (map || type < 0xa0 || type >= 0xdc) {
      if (depth >= limits.nesting) throw tooDeep(at)
      for (let left = map ? length * 2 : length; left > 0; left--) pass(depth + 1)
    } else at += length + (FIXED_BYTES[type - 0xc0] ?? 0)
    if (at > bytes.length) throw malformed('it ends early')
    if ((type >= 0xa0 && type < 0xc0) || (type >= 0xd9 && type < 0xdc))
      readUtf8(bytes, at - length, at)
  }
  pass(0)
  if (at < bytes.length) throw malformed('more bytes follow its value')
}
