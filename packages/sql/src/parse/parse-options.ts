import { readToken, TokenStream } from '@rowtail/core/internal'
import { skipBrackets } from './parse-call.js'
import { MISSING_COMMA } from './parse-schema.js'

/** Reads `('key' = 'value', ...)`, and notes in `places` where each option is. */
export function readOptions(
  tokens: TokenStream,
  places: Map<string, number>,
): Record<string, string> {
  const options = new Map<string, string>()
  tokens.expect('(')
  while (!tokens.accept(')')) {
    const { start } = tokens.current
    const key = tokens.string("an option's name in quotes").trim()
    tokens.expect('=')
    if (tokens.current.kind === 'word' || tokens.current.kind === 'number')
      throw tokens.error("an option's value stands in single quotes")
    options.set(key, tokens.string("an option's value in quotes"))
    places.set(`option ${key}`, start)
    if (tokens.current.kind === 'string')
      throw tokens.error("expected ',' between two options", MISSING_COMMA, tokens.consumedTo)
    if (tokens.at(',', ')'))
      tokens.refusals.push({
        at: tokens.current.start,
        reason: 'a comma stands after the last option',
        fix: 'Remove it.',
      })
    if (!tokens.at(')')) tokens.expect(',')
  }
  return Object.fromEntries(options)
}

/** The options of a hint that stands before the next token. To the tokens, a hint is a comment. */
export function readOptionsHint({
  sql,
  consumedTo,
  current,
}: TokenStream): Record<string, string> | undefined {
  const comments = [
    ...sql.slice(consumedTo, current.start).matchAll(/(?:--|\/\/).*|\/\*[^]*?\*\//g),
  ]
  const hint = comments.find(([text]) => text.startsWith('/*+'))
  if (!hint) return undefined
  const tokens = new TokenStream(sql)
  const start = consumedTo + hint.index
  tokens.current = readToken(sql, start + '/*+'.length)
  let options: Record<string, string> | undefined
  while (tokens.current.start < start + hint[0].length - '*/'.length) {
    if (tokens.accept('OPTIONS')) options = { ...options, ...readOptions(tokens, new Map()) }
    else if (tokens.accept('(')) skipBrackets(tokens)
    else tokens.next()
  }
  return options
}
