import { closeSync, openSync, readSync } from 'node:fs'
import { limits, RowtailError } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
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
const CHUNK_BYTES = 65_536

/** A pipe or a device has no size to ask for, so the reading itself stops at the limit. */
function readUpToLimit(path: string): Buffer {
  const file = path === '-' ? STDIN : openSync(path, 'r')
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES)
  const parts: Buffer[] = []
  let size = 0
  try {
    for (let count = readSync(file, chunk); count > 0; count = readSync(file, chunk)) {
      size += count
      if (size > limits.sqlBytes)
        throw new RowtailError('INVALID_SQL', `${path} is over the limit of 16 MiB`)
      parts.push(Buffer.from(chunk.subarray(0, count)))
    }
    return Buffer.concat(parts)
  } finally {
    if (file !== STDIN) closeSync(file)
  }
}

const COMMENTS = /^[ \t]*[#!].*|--.*|\/\*[^]*?(?:\*\/|$(?![^]))|COMMENT\s*'[^']*'/gim

/** Reads a script or a settings file, however an editor saved it. `-` is standard input. */
export function readText(
  path: string,
  encoding: string | undefined,
  onNotice: (message: string) => void,
): string {
  let bytes: Buffer
  try {
    bytes = readUpToLimit(path)
  } catch (error) {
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
