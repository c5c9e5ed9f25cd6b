/** Whether someone can see a screen and press keys. */
export function hasTerminal(): boolean {
  return process.stdout.isTTY && process.stdin.isTTY && process.env.TERM !== 'dumb'
}

/** Ink is slow to load, so nothing else imports the screens. */
export function loadScreens(): Promise<typeof import('../screen/open-screen.js')> {
  // Ink draws no live frames where these are set, even on a terminal.
  delete process.env.CI
  delete process.env.CONTINUOUS_INTEGRATION
  process.env.NODE_ENV = 'production'
  return import('../screen/open-screen.js')
}
