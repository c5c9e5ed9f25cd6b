import type { OptionDeclaration } from './codec/options.js'
import { PatternProblem } from './regex/pattern-reader.js'
import { translatePattern } from './regex/translate-pattern.js'

export function escapePattern(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
}

/** A Java regular expression that must match a whole name, or `undefined` if it is not one. */
export function javaPattern(source: string, ignoreCase = false): RegExp | undefined {
  const anyCase = ignoreCase || source.startsWith('(?i)')
  try {
    const body = translatePattern(source.replace(/^\(\?i\)/, ''), '', true).source
    return new RegExp(`^(?:${body})$`, anyCase ? 'iu' : 'u')
  } catch (error) {
    if (error instanceof PatternProblem || error instanceof SyntaxError) return undefined
    throw error
  }
}

/** An option whose text must be a Java regular expression. */
export function patternOption(key: string): OptionDeclaration<string | undefined> {
  const parse = (given: unknown): string | undefined =>
    typeof given === 'string' && javaPattern(given) ? given : undefined
  return { key, default: undefined, takes: 'a regular expression', parse }
}
