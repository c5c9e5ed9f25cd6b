const UNSAFE = /[\p{Cc}\p{Cs}\u061c\u200b\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff]/gu
const NAMED: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' }

/** Spells out every character that could move the cursor, change the terminal or hide itself. */
export function safeText(text: string): string {
  return text.replace(UNSAFE, (character) => {
    const code = character.charCodeAt(0)
    const hex = code.toString(16).padStart(code > 0xff ? 4 : 2, '0')
    return NAMED[character] ?? `\\${code > 0xff ? 'u' : 'x'}${hex}`
  })
}
