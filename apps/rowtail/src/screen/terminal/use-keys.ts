import { type Key, useInput } from 'ink'

const NAMES: readonly (readonly [keyof Key, string])[] = [
  ['upArrow', '↑'],
  ['downArrow', '↓'],
  ['leftArrow', '←'],
  ['rightArrow', '→'],
  ['pageUp', 'PgUp'],
  ['pageDown', 'PgDn'],
  ['home', 'Home'],
  ['end', 'End'],
  ['return', 'Enter'],
  ['escape', 'Esc'],
  ['tab', 'Tab'],
  ['backspace', 'Backspace'],
  ['delete', 'Backspace'],
]

const CHARACTERS: Readonly<Record<string, string>> = {
  ' ': 'Space',
  '\r': 'Enter',
  '\n': 'Enter',
  '\x7f': 'Backspace',
}

function nameOf(character: string): string {
  const code = character.charCodeAt(0)
  return CHARACTERS[character] ?? (code < 32 ? `^${String.fromCharCode(code + 64)}` : character)
}

/** Reports keys by name. Fast typing and pastes arrive as one string, and are split. */
export function useKeys(onKeys: (keys: string[]) => void): void {
  useInput((input, key) => {
    const name = NAMES.find(([flag]) => key[flag])?.[1]
    if (name) onKeys([name])
    else onKeys(key.ctrl ? [`^${input.toUpperCase()}`] : [...input].map(nameOf))
  })
}
