import { type ErrorCode, RowtailError } from '@rowtail/core'
import { safeText } from '@rowtail/core/internal'
import { OutputFailure } from '../print/standard-output.js'
import { FAILED, WRONG_CALL } from './exit-status.js'
import { writeError } from './standard-error.js'

const CALL_ERRORS: readonly ErrorCode[] = ['INVALID_SQL', 'INVALID_OPTION', 'UNSUPPORTED_TYPE']

/** Writes one line to standard error, whatever characters the text holds. */
export function report(text: string): void {
  writeError(`rowtail: ${safeText(text)}\n`)
}

/** Reports what ended a command, and gives the exit status for it. */
export function reportError(error: unknown): number {
  const ours = error instanceof RowtailError
  const text =
    ours || error instanceof OutputFailure
      ? error.message
      : `internal error: ${(error as Error).stack ?? String(error)}`
  writeError(`rowtail: ${text.split('\n').map(safeText).join('\n')}\n`)
  return ours && CALL_ERRORS.includes(error.code) ? WRONG_CALL : FAILED
}

/** Tells of something that is no failure. */
export function reportNotice(text: string): void {
  report(`notice: ${text}`)
}
