import { readFileSync, statSync } from 'node:fs'
import { limits, RowtailError } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import { detectEncoding, strictDecoder } from './text-encoding.js'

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

/** Reads a script or a settings file, however an editor saved it. `-` is standard input. */
export function readText(
  path: string,
  encoding: string | undefined,
  onNotice: (message: string) => void,
): string {
  let bytes: Buffer
  try {
    if (path !== '-' && statSync(path).size > limits.sqlBytes) {
      throw new RowtailError('INVALID_SQL', `${path} is over the limit of 16 MiB`)
    }
    bytes = readFileSync(path === '-' ? 0 : path)
  } catch (error) {
    throw unreadable(path, error)
  }
  const { name, guessed } =
    encoding === undefined ? detectEncoding(bytes, true) : { name: encoding, guessed: false }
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
  if (
    guessed &&
    /[^\0-\x7f]/.test(text.replace(/^\s*[#!].*|--.*|\/\*[^]*?\*\/|COMMENT\s*'[^']*'/gim, ''))
  ) {
    onNotice(`${path} is not UTF-8, and was read as ${name}; --encoding names another`)
  }
  return text.replace(/\r\n?/g, '\n')
}
