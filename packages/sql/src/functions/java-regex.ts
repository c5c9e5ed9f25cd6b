import { RowtailError } from '@rowtail/core'
import {
  PatternProblem,
  showText,
  translatePattern,
  type Translation,
} from '@rowtail/core/internal'
import { type Context, Untranslatable } from '../evaluate/operand.js'

/** A pattern that may run away is given this long for one value, in milliseconds. */
const TIME_LIMIT = 2000
/** The most steps that a match may need without being watched, since watching is slow. */
const MOST_UNWATCHED = 1e8

let watcher: (<T>(work: () => T) => T) | undefined

/** Only a script can be stopped from outside. Without Node, nothing can. */
function watched<T>(work: () => T, source: string): T {
  const vm = globalThis.process?.getBuiltinModule?.('node:vm')
  if (!vm) return work()
  if (!watcher) {
    const [script, scope] = [new vm.Script('work()'), vm.createContext({})]
    watcher = <R>(own: () => R): R =>
      script.runInContext(Object.assign(scope, { work: own }), { timeout: TIME_LIMIT }) as R
  }
  try {
    return watcher(work)
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw cause
    const reason = `the pattern ${showText(source)} ran for ${TIME_LIMIT / 1000} s on one value, and was stopped`
    throw new RowtailError('LIMIT_EXCEEDED', reason, {
      hint: 'Look for a repeat inside a repeat, such as (a+)+.',
    })
  }
}

/** A Java regular expression, ready to run. */
export class JavaRegex {
  readonly groups: number
  private readonly source: string
  private readonly translation: Translation
  private readonly pattern: RegExp
  private readonly longestUnwatched: number

  /** It throws a `PatternProblem` for one that Java refuses. */
  constructor(source: string, whole = false) {
    try {
      this.translation = translatePattern(source)
      this.pattern = new RegExp(
        whole ? `^(?:${this.translation.source})$` : this.translation.source,
        'gu',
      )
    } catch (error) {
      const feature =
        error instanceof PatternProblem
          ? error.feature
          : error instanceof SyntaxError && 'this form'
      throw feature ? new Untranslatable(`in the pattern ${showText(source)}, ${feature}`) : error
    }
    this.source = source
    this.groups = this.translation.groups
    const { degree } = this.translation
    this.longestUnwatched = degree === Infinity ? 4 : MOST_UNWATCHED ** (1 / degree)
  }

  /** Flink's functions give NULL or FALSE for a pattern that is not valid. */
  static orNone(source: string, { doubts }: Context): JavaRegex | undefined {
    try {
      return new JavaRegex(source)
    } catch (error) {
      if (!(error instanceof PatternProblem)) throw error
      return void doubts(`the pattern ${showText(source)} is not valid, since ${error.message}`)
    }
  }

  first(text: string): RegExpExecArray | null {
    this.pattern.lastIndex = 0
    return text.length > this.longestUnwatched
      ? watched(() => this.pattern.exec(text), this.source)
      : this.pattern.exec(text)
  }

  all(text: string): RegExpExecArray[] {
    this.pattern.lastIndex = 0
    const find = (): RegExpExecArray[] => [...text.matchAll(this.pattern)]
    return text.length > this.longestUnwatched ? watched(find, this.source) : find()
  }

  checkGroup(group: number): void {
    if (this.translation.unsteady.has(group))
      throw new Untranslatable(
        `in the pattern ${showText(this.source)}, reading a group that a repeat may skip`,
      )
  }

  group(match: RegExpExecArray, group: number): string | null {
    this.checkGroup(group)
    return (group === 0 ? match[0] : match.groups?.[`g${group}`]) ?? null
  }

  /** Java's `split`. Without a limit, empty pieces at the end go. */
  split(text: string, limit: number = Infinity): string[] {
    const cuts = this.all(text)
      .filter((match) => match.index + match[0].length > 0)
      .slice(0, limit - 1)
    const pieces = [...cuts, undefined].map((cut, at) =>
      text.slice(at && cuts[at - 1]!.index + cuts[at - 1]![0].length, cut?.index),
    )
    while (limit === Infinity && cuts.length > 0 && pieces.at(-1) === '') pieces.pop()
    return pieces
  }
}
