// SQL counts a text in characters, of which some take two of JavaScript's units. These functions do so without
// making a list of the characters, which for a long text takes many times its memory.

const isPairAt = (text: string, at: number): boolean => text.codePointAt(at)! > 0xffff

export function countCharacters(text: string): number {
  let count = 0
  for (let at = 0; at < text.length; at += isPairAt(text, at) ? 2 : 1) count++
  return count
}

/** Where the character that follows `count` others starts, or the text's end. */
export function offsetOfCharacter(text: string, count: number): number {
  let at = 0
  for (let passed = 0; passed < count && at < text.length; passed++)
    at += isPairAt(text, at) ? 2 : 1
  return at
}

/** At most `count` characters, after the first `start`. */
export function sliceCharacters(text: string, start: number, count: number = Infinity): string {
  const rest = text.slice(offsetOfCharacter(text, start))
  return count >= rest.length ? rest : rest.slice(0, offsetOfCharacter(rest, count))
}

const REVERSED_AT_ONCE = 65_536

export function reverseCharacters(text: string): string {
  const pieces: string[] = []
  let rest = text
  while (rest !== '') {
    const piece = sliceCharacters(rest, 0, REVERSED_AT_ONCE)
    pieces.push([...piece].reverse().join(''))
    rest = rest.slice(piece.length)
  }
  return pieces.reverse().join('')
}
