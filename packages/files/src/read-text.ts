import { limits, RowtailError } from '@rowtail/core'
import { readWholeFile, wrongCall } from '@rowtail/core/internal'
import { strictDecoder } from './strict-decoder.js'
import { describeGuess, detectEncoding, type Encoding } from './text-encoding.js'

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'does not exist',
  EISDIR: 'is a folder',
  EACCES: 'may not be read',
}

/** A file that the user named cannot be opened. */
export function unreadable(path: string, error: unknown): unknown {
  const { code, syscall, message } = error as NodeJS.ErrnoException
  return syscall
    ? wrongCall(`${path} ${CAUSES[code ?? ''] ?? `cannot be read: ${message}`}`)
    : error
}

const STDIN = 0

const COMMENTS = /^[ \t]*[#!].*|--.*|\/\*[^]*?(?:\*\/|$(?![^]))|COMMENT\s*'[^']*'/gim

/** Reads a script or a settings file, however an editor saved it. `-` is standard input. */
export function readText(
  path: string,
  encoding: string | undefined,
  onNotice: (message: string) => void,
): string {
  let bytes: Uint8Array
  try {
    bytes = readWholeFile(path === '-' ? STDIN : path, limits.sqlBytes)
  } catch (error) {
    if (error instanceof RowtailError)
      throw new RowtailError('INVALID_SQL', `${path}: ${error.reason}`)
    throw unreadable(path, error)
  }
  const found: Encoding =
    encoding === undefined ? detectEncoding(bytes, true) : { name: encoding, guessed: false }
  const { name, guessed } = found
  const decoder = strictDecoder(name)
  let text: string
  try {
    text = decoder.decode(bytes, { stream: true }) + decoder.decode()
  } catch {
    throw wrongCall(
      `${path} is not ${name} text`,
      'Save it as UTF-8, or name its encoding with --encoding.',
    )
  }
  // A guess matters only outside comments.
  if (guessed && /[^\0-\x7f]/.test(text.replace(COMMENTS, ''))) onNotice(describeGuess(path, found))
  return text.replace(/\r\n?/g, '\n')
}
