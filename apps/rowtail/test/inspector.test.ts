import { readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { describeWith, openTerminal } from '@rowtail/test-support'
import { expect, onTestFinished, test } from 'vitest'
import { jsonLines, ROWTAIL, scratchFile } from './run.js'

function open(command) {
  const terminal = openTerminal()
  onTestFinished(() => terminal.close())
  terminal.run(command)
  return terminal
}

describeWith(['tmux'], 'the inspector in a real terminal', () => {
  test('the demo has CDC, Avro and CSV topics, and folds a changelog', async () => {
    const terminal = open(`${ROWTAIL} demo --no-broker`)
    await terminal.waitFor('following')
    terminal.press('!')
    expect((await terminal.waitFor(/failures only[^]*!! /)).match(/^(?:!!|\+I)/gm)).toEqual(['!!'])
    terminal.press('Tab')
    await terminal.waitFor(/debezium-json[^]*~U .* → /)
    terminal.press('s')
    expect(await terminal.waitFor(/current state[^]* [1-7] rows/)).not.toMatch(/~U|-D/)
    terminal.press('Tab')
    await terminal.waitFor(/avro-confluent[^]*amount/)
    terminal.press('Tab')
    await terminal.waitFor("csv with ';'")
    terminal.press('t')
    await terminal.waitFor("csv with '|'")
  })

  test('columns hide, and an export overwrites nothing', async () => {
    const out = scratchFile('out.jsonl')
    const terminal = open(`${ROWTAIL} tail --file ${scratchFile('in', '{"first":1,"second":2}')}`)
    await terminal.waitFor(/first +second/)
    terminal.type('c c')
    await terminal.waitFor(/\(UTC\) +second/)
    terminal.type(`w${out}\r`)
    await terminal.waitFor('Wrote 1 row')
    expect(jsonLines(readFileSync(out, 'utf8'))[0].row).toEqual({ first: 1, second: 2 })
    terminal.type(`w${out}\r`)
    await terminal.waitFor('exists already')
  })

  test('a paste is text, a long message wraps, and ~ is the home folder', async () => {
    const file = scratchFile('in', '{"n":1}\n{"n":2}')
    const terminal = open(`HOME=${dirname(file)} ${ROWTAIL} tail --file ${file}`)
    await terminal.waitFor('2 records')
    terminal.paste('n > 1\nOR qq = 1')
    await terminal.waitFor('/n > 1\\nOR qq = 1')
    terminal.press('Enter')
    expect(await terminal.waitFor('1 found')).toContain('There are: n.')
    terminal.type(`w/${'nowhere/'.repeat(12)}x\r`)
    await terminal.waitFor('ENOENT')
    terminal.type('w~/out.jsonl\r')
    await terminal.waitFor('Wrote 1 row')
    expect(jsonLines(readFileSync(`${dirname(file)}/out.jsonl`, 'utf8'))[0].row).toEqual({ n: 2 })
  })

  test('escape sequences stay text everywhere, and NO_COLOR leaves no colour', async () => {
    const evil = '\x1b]2;owned\x07\x1b[31m\u009b31m'
    const record = (payload) =>
      JSON.stringify({
        topic: evil,
        partition: 0,
        offset: 0,
        tstype: 'create',
        ts: 1,
        headers: [evil, evil],
        key: evil,
        payload,
      })
    const file = scratchFile(
      'in',
      [record(JSON.stringify({ [evil]: evil })), record(`{${evil}`)].join('\n'),
    )
    const outputs = ['jsonl', 'csv', 'table', 'capture'].map(
      (kind) => `${ROWTAIL} tail --file ${file} --output ${kind}`,
    )
    const terminal = open(
      `NO_COLOR=1 ${ROWTAIL} tail --file ${file}; ${outputs.join('; ')}; ${ROWTAIL} check --file ${file}; echo all" "done`,
    )
    for (const [keys, shown] of [
      ['', '1 failed'],
      ['\r', 'Failure'],
      ['h', 'Row +I'],
      ['c', 'Columns'],
      ['q', 'all done'],
    ]) {
      terminal.type(keys)
      await terminal.waitFor(shown)
      expect(terminal.screen(true).replaceAll('\x1b', 'ESC')).not.toMatch(/ESC\[3[0-8]/)
      expect(terminal.fact('pane_title')).not.toContain('owned')
    }
  })
})
