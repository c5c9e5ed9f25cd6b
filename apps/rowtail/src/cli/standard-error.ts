/** Writes to standard error. If nobody reads that any more, the command goes on without it. */
export function writeError(text: string): void {
  const { stderr } = process
  if (stderr.listenerCount('error') === 0) stderr.on('error', () => {})
  stderr.write(text)
}
