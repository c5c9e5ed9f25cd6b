import { execFileSync } from 'node:child_process'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'

/** A shell in a real terminal: a tmux server of its own. */
export interface Terminal {
  /** Types a command and presses Enter. */
  run(command: string): void
  /** Presses keys by their tmux names: `q`, `Up`, `C-c`. */
  press(...keys: string[]): void
  type(text: string): void
  /** Pastes as a terminal does, with marks around the text if the program asked for them. */
  paste(text: string): void
  /** The text on the screen, with its escape sequences if `styled`. */
  screen(styled?: boolean): string
  /** Waits until the screen matches, and gives it. */
  waitFor(wanted: string | RegExp, seconds?: number): Promise<string>
  /** One of tmux's facts about the pane, such as `alternate_on`. */
  fact(name: string): string
  resize(columns: number, rows: number): void
  close(): void
}

export function openTerminal(columns = 80, rows = 24): Terminal {
  const folder = mkdtempSync(join(tmpdir(), 'rowtail-terminal-'))
  const tmux = (...args: string[]): string =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', join(folder, 'socket'), ...args], {
      encoding: 'utf8',
      env: {
        ...process.env,
        LANG: 'C.UTF-8',
        NO_COLOR: undefined,
        FORCE_COLOR: undefined,
        ROWTAIL_CLUSTER: undefined,
        XDG_CONFIG_HOME: folder,
      },
    })
  const shell = "env PS1='$ ' HISTFILE= bash --norc --noprofile"
  tmux('new-session', '-d', '-x', `${columns}`, '-y', `${rows}`, shell, ';', 'set', 'status', 'off')
  const terminal: Terminal = {
    run(command) {
      terminal.type(command)
      terminal.press('Enter')
    },
    press: (...keys) => void tmux('send-keys', ...keys),
    type: (text) => void tmux('send-keys', '-l', '--', text),
    paste: (text) => void tmux('set-buffer', '--', text, ';', 'paste-buffer', '-p'),
    screen: (styled) => tmux('capture-pane', '-p', ...(styled ? ['-e'] : [])),
    async waitFor(wanted, seconds = 30) {
      const deadline = Date.now() + seconds * 1000
      for (;;) {
        const screen = terminal.screen()
        if (typeof wanted === 'string' ? screen.includes(wanted) : wanted.test(screen))
          return screen
        if (Date.now() > deadline) throw new Error(`never saw ${wanted} on:\n${screen}`)
        await sleep(100)
      }
    },
    fact: (name) => tmux('display-message', '-p', `#{${name}}`).trim(),
    resize: (x, y) => void tmux('resize-window', '-x', `${x}`, '-y', `${y}`),
    close() {
      tmux('kill-server')
      rmSync(folder, { recursive: true, force: true })
    },
  }
  terminal.resize(columns, rows)
  return terminal
}
