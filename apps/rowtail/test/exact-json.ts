const STRING_OR_NUMBER = /"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g

/**
 * Parses JSON Lines and loses nothing. Each number becomes `{ $number: digits }`, so it keeps every
 * digit, and never equals a string.
 */
export function exactJsonLines(text) {
  const mark = (token) => (token.startsWith('"') ? token : `{"$number":"${token}"}`)
  return text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line.replace(STRING_OR_NUMBER, mark)))
}
