// The one writer of standard output. Only the screen, which needs a terminal, draws there by itself.
import { fstatSync, writeSync } from 'node:fs'
import { safeText } from '@rowtail/core/internal'
import { BackgroundWriter } from './background-writer.js'
import { deferInterrupts } from './defer-interrupts.js'
import { watchReader } from './watch-reader.js'

/** Standard output, for a command that may write for ever. */
export interface StandardOutput {
  /** Aborted once nobody reads any more, or a write has failed. */
  readonly signal: AbortSignal
  /** Takes whole lines. It settles when the reader has taken nearly all so far, which keeps memory flat. */
  write(chunk: Uint8Array | string): Promise<void>
  /** Settles when all is written. It may be called again. */
  close(): Promise<void>
}

const CAUSES: Readonly<Record<string, string>> = {
  ENOSPC: 'no space is left on the device',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file has reached the largest size allowed',
  EBADF: 'standard output is not open for writing',
}

/** Standard output did not take what was written. A reader that has merely gone is no failure. */
export class OutputFailure extends Error {
  constructor(cause: NodeJS.ErrnoException) {
    super(`the output is incomplete: ${CAUSES[cause.code ?? ''] ?? cause.message}`, { cause })
  }
}

const STDOUT = 1

/** After so many bytes, an answer is long enough for a second thread to pay. */
const LONG_ANSWER = 1 << 20

function isHangUp({ code }: NodeJS.ErrnoException): boolean {
  return code === 'EPIPE' || code === 'ECONNRESET'
}

/** A file may take only a part of a write, as when its disk fills. Node's own stream would drop the rest. */
function writeToFile(bytes: Uint8Array): void {
  let written = 0
  while (written < bytes.length) written += writeSync(STDOUT, bytes, written)
}

function writeToStream(bytes: Uint8Array): Promise<void> {
  const { stdout } = process
  // The callback below gets the error. Without a listener, Node would also crash on it.
  if (stdout.listenerCount('error') === 0) stdout.on('error', () => {})
  return new Promise((resolve, reject) => {
    stdout.write(bytes, (error) => (error ? reject(error) : resolve()))
  })
}

/**
 * `follows` says that the command may wait long between two writes. `forTerminal` makes one line
 * harmless, and is used only where the output is a terminal.
 */
export function openOutput(
  follows: boolean,
  forTerminal?: (line: string) => string,
): StandardOutput {
  const abort = new AbortController()
  const stats = fstatSync(STDOUT)
  const isFile = stats.isFile() || stats.isBlockDevice()
  const isTerminal = !isFile && process.stdout.isTTY
  let background: BackgroundWriter | undefined
  let bytesUntilLong = LONG_ANSWER
  let lastWrite: Promise<void> | undefined
  let failure: OutputFailure | undefined
  let isInterrupted = false

  function fail(error: NodeJS.ErrnoException): void {
    if (!isHangUp(error)) failure ??= new OutputFailure(error)
    abort.abort()
  }

  async function drain(): Promise<void> {
    await lastWrite
    await background?.finish()
  }

  async function send(bytes: Uint8Array): Promise<void> {
    if (isFile) {
      writeToFile(bytes)
      // Such a write never waits, so a long run of them would keep an interrupt from being heard.
      return new Promise((resolve) => setImmediate(resolve))
    }
    if (bytesUntilLong < 0 && process.stdout.writableLength === 0) {
      background = BackgroundWriter.open(fail)
      bytesUntilLong = Infinity
    }
    bytesUntilLong -= bytes.length
    await (background ? background.write(bytes) : writeToStream(bytes))
  }

  function toBytes(chunk: Uint8Array | string): Uint8Array {
    if (!isTerminal || !forTerminal) return typeof chunk === 'string' ? Buffer.from(chunk) : chunk
    return Buffer.from(Buffer.from(chunk).toString().split('\n').map(forTerminal).join('\n'))
  }

  const stopWatching = follows ? watchReader(stats, () => abort.abort()) : undefined
  const stopDeferring = isTerminal
    ? undefined
    : deferInterrupts(() => {
        isInterrupted = true
        return drain()
      })

  return {
    signal: abort.signal,
    async write(chunk) {
      // The process is about to end by the signal, and must not go on to end as if all were well.
      if (isInterrupted) await new Promise(() => {})
      if (!abort.signal.aborted && chunk.length > 0) {
        lastWrite = send(toBytes(chunk)).catch(fail)
        await lastWrite
      }
      if (failure) throw failure
    },
    async close() {
      stopWatching?.()
      await drain()
      if (isInterrupted) await new Promise(() => {})
      stopDeferring?.()
      if (failure) throw failure
    },
  }
}

/** Writes a short answer. Whatever a terminal would act on is spelled out, but for the line breaks. */
export async function printText(text: string): Promise<void> {
  const output = openOutput(false)
  try {
    await output.write(text.split('\n').map(safeText).join('\n'))
  } finally {
    await output.close()
  }
}

/** The same for an answer in lines. A line break within one is spelled out too. */
export function printLines(lines: readonly string[]): Promise<void> {
  return printText(lines.map((line) => `${safeText(line)}\n`).join(''))
}
