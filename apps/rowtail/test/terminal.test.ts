import { describeWith, openTerminal } from '@rowtail/test-support'
import { afterEach, beforeEach, expect, test } from 'vitest'
import { ROWTAIL } from './run.js'

describeWith(['tmux'], 'the screen in a real terminal', () => {
  let terminal
  beforeEach(async () => {
    terminal = openTerminal(100, 24)
    terminal.run(
      `before=$(stty -g); ${ROWTAIL} demo --no-broker; echo "status $?"; [ $before = $(stty -g) ] && echo "modes" "restored"`,
    )
    await terminal.waitFor(/following[^]*4\d records/)
  })
  afterEach(() => terminal.close())

  test('it follows, pauses, scrolls and opens a record', async () => {
    const screen = await terminal.waitFor(/4[1-9] records/)
    expect(screen).toContain('in process')
    expect(screen).toMatch(/offset +time \(UTC\) +id +item +total.*headers/)
    expect(screen).toMatch(/!! .*column total, byte \d+: expected DECIMAL/)

    terminal.press('Space')
    const rows = (text) => text.split('\n').slice(2, -4)
    const paused = rows(await terminal.waitFor('paused'))
    expect(rows(await terminal.waitFor(/[2-9] below/))).toEqual(paused)

    terminal.press('g', 'Enter')
    expect(await terminal.waitFor('Row +I')).toMatch(/id +BIGINT +9007199254740993/)
    terminal.press('Enter', 'G')
    await terminal.waitFor('following')
  })

  test('the broken record opens with its bytes and its cause', async () => {
    terminal.type(`g${'j'.repeat(33)}\r`)
    expect(await terminal.waitFor('Failure')).toMatch(
      /expected DECIMAL\(10, 2\)[^]*7b 22 69 64[^]*\^\^ byte \d+/,
    )
  })

  test.each(['q', 'C-c'])('%s restores the terminal', async (key) => {
    expect([terminal.fact('alternate_on'), terminal.fact('cursor_flag')]).toEqual(['1', '0'])
    terminal.press(key)
    expect(await terminal.waitFor('modes restored')).toContain('status 0')
    expect([terminal.fact('alternate_on'), terminal.fact('cursor_flag')]).toEqual(['0', '1'])
  })
})
