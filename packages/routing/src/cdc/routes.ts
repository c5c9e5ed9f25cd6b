import { javaPattern, optionError } from '@rowtail/core/internal'

/** A rule of a pipeline's `route` list. */
export interface Route {
  /** A pattern for the whole id, in which `.` separates parts and `\.` is any character. */
  readonly sourceTable: string
  /** It may use `$1` for a group of the pattern. */
  readonly sinkTable: string
  /** Stands for the source table's name in `sinkTable`. */
  readonly replaceSymbol?: string | undefined
}

type TableId = readonly string[]

function compile(source: string, option: string, ignoreCase = false): RegExp {
  const pattern = javaPattern(source, ignoreCase)
  if (!pattern) throw optionError(option, `'${source}' is not a regular expression`)
  return pattern
}

/** Splits at the commas that stand outside brackets. */
const alternatives = (list: string): string[] =>
  list.split(/,(?![^{[(]*[}\])])/).map((part) => part.trim())
const partsOf = (pattern: string): string[] =>
  pattern.split(/(?<!\\)\./).map((part) => part.replaceAll('\\.', '.'))

/** Gives the ids that a table's changes are written under: one for each matching rule, or else its own. */
export function compileRoutes(
  routes: readonly Route[],
  firstMatch: boolean,
): (id: TableId) => TableId[] {
  const patterns = routes.map(({ sourceTable }) =>
    compile(
      alternatives(sourceTable)
        .map((one) => partsOf(one).join('\\.'))
        .join('|'),
      'source-table',
    ),
  )
  return (id) => {
    const name = id.join('.')
    const targets = routes.flatMap(({ sinkTable, replaceSymbol }, index) => {
      const groups = patterns[index]!.exec(name)
      if (!groups) return []
      return replaceSymbol
        ? sinkTable.replaceAll(replaceSymbol, () => id.at(-1)!)
        : sinkTable.replace(/\$(\d)/g, (_, number: string) => groups[Number(number)] ?? '')
    })
    return targets.length === 0
      ? [id]
      : [...new Set(firstMatch ? targets.slice(0, 1) : targets)].map((target) => target.split('.'))
  }
}

/** Compiles `sink.tableId-to-topic.mapping`. The first entry that matches gives the topic. */
export function compileTopicMapping(
  mapping: string,
  option: string,
): (id: TableId) => string | undefined {
  const entries = splitPairs(mapping, /;/, option).map(([selector, topic]) => ({
    topic,
    matches: compileSelector(selector, option),
  }))
  return (id) => entries.find(({ matches }) => matches(id))?.topic
}

/** Compiles a list of table patterns. Each part of one must match its part of the id, in any case. */
export function compileSelector(
  selector: string,
  option: string,
  onNotice?: (message: string) => void,
): (id: TableId) => boolean {
  const patterns = alternatives(selector).map((one) => {
    const parts = partsOf(one)
    if (parts.length > 3)
      throw optionError(
        option,
        `'${one}' has more than three parts`,
        "A '.' separates the database from the table, and '\\.' is any character.",
      )
    const [, words] = /\[(\w{2,}(?:\|\w{2,})+)\]/.exec(one) ?? []
    if (words)
      onNotice?.(
        `in '${option}', [${words}] matches one character, as in Flink CDC; (${words}) matches the words`,
      )
    return parts.map((part) => compile(part, option, true))
  })
  return (id) =>
    patterns.some(
      (parts) =>
        parts.length >= id.length &&
        parts.slice(-id.length).every((part, index) => part.test(id[index]!)),
    )
}

export function splitPairs(text: string, separator: RegExp, option: string): [string, string][] {
  return text
    .split(separator)
    .filter((entry) => entry.trim() !== '')
    .map((entry) => {
      const parts = entry.split(':').map((part) => part.trim())
      if (parts.length !== 2)
        throw optionError(option, `each entry of '${option}' needs exactly one colon`)
      return parts as [string, string]
    })
}
