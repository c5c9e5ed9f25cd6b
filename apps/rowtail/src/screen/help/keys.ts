import { fit, span, type Text } from '../../text/text.js'

/** What each key does in a topic, and on a record's page where that differs. The help page is drawn from this table. */
const BINDINGS = {
  down: [['↓', 'j'], 'next line'],
  up: [['↑', 'k'], 'previous line; at the top, load older records'],
  pageDown: [['PgDn', 'f', '^F', '^D'], 'next page'],
  pageUp: [['PgUp', 'b', '^B', '^U'], 'previous page'],
  top: [['Home', 'g', '<'], 'oldest line'],
  bottom: [['End', 'G', 'F', '>'], 'newest line, and follow'],
  left: [['←', 'h'], 'columns to the left', 'previous record'],
  right: [['→', 'l'], 'columns to the right', 'next record'],
  pause: [['Space', 'p'], 'pause or follow', 'fold or unfold'],
  foldAll: [['-'], '', 'fold everything'],
  unfoldAll: [['+'], '', 'unfold everything'],
  open: [['Enter'], 'open the record', 'close it'],
  back: [['Esc'], 'cancel a search, clear it, then go to the topics'],
  search: [['/'], 'search the topic: a SQL condition, or plain text', 'find a name or a value'],
  nextMatch: [['n'], '', 'next match'],
  previousMatch: [['N'], '', 'previous match'],
  same: [['='], "the history of this record's key", 'the records with this value in this field'],
  jump: [[':'], 'jump to an offset (42, 1:42), a time or an age (15m)'],
  failures: [['!'], 'failures only'],
  state: [['s'], 'current state: the latest row of each key'],
  columns: [['c'], 'hide and show columns'],
  partitions: [['i'], 'positions, retention, leaders and replicas'],
  groups: [['L'], "the topic's consumer groups and their lag"],
  format: [['t'], 'try the next format'],
  copy: [['y'], 'copy the line as JSON', 'copy the value'],
  export: [['w'], 'write the lines to a .jsonl, .csv or .capture file'],
  next: [['Tab'], 'the next open topic'],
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

type Section = readonly [title: string, keys: readonly (readonly [keys: string, meaning: string])[]]

const bound = (column: 1 | 2): Section[1] =>
  Object.values<readonly [readonly string[], string, string?]>(BINDINGS).flatMap((binding) =>
    binding[column] ? [[binding[0].join(' '), binding[column]] as const] : [],
  )

const SECTIONS: Readonly<Record<'topic' | 'record' | 'list' | 'prompt', Section>> = {
  topic: ['In a topic', bound(1)],
  record: ["On a record's page", bound(2)],
  list: [
    'In a list',
    [
      ['letters', 'narrow the list'],
      ['↑ ↓ PgUp PgDn', 'move'],
      ['Enter', "open the cluster, the topic or the record at a group's commit"],
      ['→', "a topic's retention, leaders and replicas"],
      ['Tab', 'the consumer groups'],
      ['Esc', 'clear the filter, then go back'],
    ],
  ],
  prompt: [
    'At a prompt',
    [
      ['← → ^A ^E', 'move by a character, or to an end'],
      ['Alt-b Alt-f', 'move by a word'],
      ['^W Alt-d ^U ^K', 'cut a word, or to an end; ^Y puts it back'],
      ['↑ ↓', 'earlier answers'],
      ['Tab', "complete a column's name"],
    ],
  ],
}

/** All the keys, starting with those of the place that asked. */
export function helpPage(first: keyof typeof SECTIONS): Text[] {
  return [...new Set([SECTIONS[first], ...Object.values(SECTIONS)])].flatMap(
    ([title, keys], index) => [
      ...(index > 0 ? [[]] : []),
      [span(title, 'bold')],
      ...keys.map(([names, meaning]) => [...fit([span(`  ${names}`, 'cyan')], 18), span(meaning)]),
    ],
  )
}
