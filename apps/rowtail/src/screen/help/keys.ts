import { fit, span, type Text } from '../../text/text.js'

/** What each key does. The help page is drawn from this table. */
const BINDINGS = {
  down: [['↓', 'j'], 'next line'],
  up: [['↑', 'k'], 'previous line'],
  pageDown: [['PgDn', 'f', '^F', '^D'], 'next page'],
  pageUp: [['PgUp', 'b', '^B', '^U'], 'previous page'],
  top: [['Home', 'g', '<'], 'oldest line'],
  bottom: [['End', 'G', 'F', '>'], 'newest line, and follow'],
  left: [['←', 'h'], 'columns to the left; previous record'],
  right: [['→', 'l'], 'columns to the right; next record'],
  pause: [['Space', 'p'], 'pause or follow'],
  open: [['Enter'], 'open or close the record'],
  back: [['Esc'], 'go back; cancel a search, then clear it'],
  search: [['/'], 'search the topic: a SQL condition, or plain text'],
  jump: [[':'], 'jump to an offset (42, 1:42), a time or an age (15m)'],
  failures: [['!'], 'failures only'],
  state: [['s'], 'current state: the latest row of each key'],
  columns: [['c'], 'hide and show columns'],
  partitions: [['i'], 'partitions: position and lag'],
  format: [['t'], 'try the next format'],
  copy: [['y'], 'copy the line as JSON'],
  export: [['w'], 'write the lines to a .jsonl, .csv or .capture file'],
  next: [['Tab'], 'next topic of the demo'],
  help: [['?'], 'these keys'],
  quit: [['q', '^C'], 'quit'],
} as const

export type Action = keyof typeof BINDINGS

const ACTIONS = new Map<string, Action>(
  Object.entries(BINDINGS).flatMap(([action, [keys]]) =>
    keys.map((key) => [key, action as Action]),
  ),
)

export function actionFor(key: string): Action | undefined {
  return ACTIONS.get(key)
}

export function helpPage(): Text[] {
  return Object.values(BINDINGS).map(([keys, meaning]) => [
    ...fit([span(`  ${keys.join(' ')}`, 'cyan')], 20),
    span(meaning),
  ])
}
