import { emitKeypressEvents, type Interface, type Key } from 'node:readline'
import type { Readable } from 'node:stream'
import type { ScreenModel } from './screen-model.js'

// prettier-ignore
const NAMES: Readonly<Record<string, string>> = {
  up: '↑', down: '↓', left: '←', right: '→', pageup: 'PgUp', pagedown: 'PgDn', home: 'Home', end: 'End',
  return: 'Enter', enter: 'Enter', tab: 'Tab', space: 'Space', backspace: 'Backspace', delete: 'Delete',
}

/** How long a lone Esc waits for the rest of a sequence, in milliseconds. */
const ESCAPE_WAIT = 20

/** Alt with a key arrives as Esc and that key, so it is Alt only where a prompt has a use for it. */
function namesOf({ name = '', sequence = '', ctrl, meta }: Key, typing: boolean): string[] {
  const escapes = /^\x1b*/.exec(sequence)![0].length // eslint-disable-line no-control-regex
  const rest = sequence.slice(escapes)
  const isSequence = escapes > 0 && /^[[O]./.test(rest)
  if (isSequence && (ctrl || meta) && escapes === 1 && /^(?:left|right)$/.test(name))
    return [name === 'left' ? 'Alt-b' : 'Alt-f']
  if (typing && escapes === 1 && /^[bfd\x7f]$/.test(rest)) return [`Alt-${NAMES[name] ?? rest}`]
  const code = rest.charCodeAt(0)
  const own =
    NAMES[name] ?? (isSequence ? '' : code < 32 ? `^${String.fromCharCode(code + 64)}` : rest)
  return [...Array<string>(escapes - Number(isSequence)).fill('Esc'), ...(own ? [own] : [])]
}

/** Gives a model its keys and pastes, and calls `after` for each burst of them. The result stops it. */
export function readKeys(
  input: Readable,
  model: ScreenModel,
  after: (outcome: 'quit' | undefined) => void,
): () => void {
  let burst: Key[] = []
  let pasted: string | undefined

  function take(keys: readonly Key[]): 'quit' | undefined {
    const text = keys.map(({ sequence }) => sequence).join('')
    // A terminal that does not mark its pastes still sends one at once, which no typist does.
    if (
      model.typing &&
      pasted === undefined &&
      !text.includes('\x1b') &&
      /[\r\n]\P{Cc}{2}/u.test(text)
    )
      return void model.paste(text)
    for (const key of keys) {
      if (key.name === 'paste-start') pasted = ''
      else if (key.name === 'paste-end') pasted = void model.paste(pasted ?? '')
      else if (pasted !== undefined) pasted += key.sequence
      // An arrow that is typed as a character is text.
      else if (/^[↑↓←→]$/.test(key.sequence!)) model.paste(key.sequence!)
      else if (namesOf(key, model.typing).some((name) => model.press(name) === 'quit'))
        return 'quit'
    }
    return undefined
  }

  const hear = (_: unknown, key: Key): void => {
    if (burst.push(key) > 1) return
    queueMicrotask(() => {
      const keys = burst
      burst = []
      after(take(keys))
    })
  }
  emitKeypressEvents(input, { escapeCodeTimeout: ESCAPE_WAIT } as unknown as Interface)
  input.on('keypress', hear)
  return () => void input.off('keypress', hear).pause()
}
