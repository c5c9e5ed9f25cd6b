import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { BIN, testWith } from '@rowtail/test-support'
import { expect, test } from 'vitest'
import { apiReports } from '../src/api-report.js'
import { functionsPage } from '../src/functions-page.js'
import { optionsPage } from '../src/options-page.js'
import { fromRoot, PACKAGES } from './paths.js'

const manifest = (folder) => JSON.parse(readFileSync(fromRoot(folder, 'package.json'), 'utf8'))

test('the options page is what the code declares', () =>
  expect(optionsPage()).toMatchFileSnapshot(fromRoot('docs/options.md')))

test('the list of functions is what the code declares', () =>
  expect(functionsPage()).toMatchFileSnapshot(fromRoot('docs/functions.md')))

testWith(['build'], 'the declaration files are those on record', async () => {
  const reports = apiReports(PACKAGES.map((folder) => fromRoot(folder, 'dist/index.d.ts')))
  for (const [index, name] of PACKAGES.map((folder) => basename(folder)).entries())
    await expect(reports[index]).toMatchFileSnapshot(fromRoot('api', `${name}.txt`))
})

test('the flags are those on record', async () => {
  const help = (...args) =>
    execFileSync(process.execPath, [BIN, ...args, '--help'], { encoding: 'utf8' })
  const commands = help()
    .split(/Commands:|Examples:/)[1]
    .match(/(?<=^ {2})(?!help)\w+/gm)
  const flags = commands.map((command) =>
    [`rowtail ${command}`, ...help(command).match(/^ {2}-\S+(?: \S+)*/gm)].join('\n'),
  )
  await expect(`${flags.join('\n\n')}\n`).toMatchFileSnapshot(fromRoot('api/command-line.txt'))
})

test('the app and the root depend on every library that the bundle needs', () => {
  const needed = PACKAGES.flatMap((folder) =>
    Object.entries(manifest(folder).dependencies ?? {}),
  ).filter(([name]) => !name.startsWith('@rowtail/'))
  expect(manifest('apps/rowtail').dependencies).toMatchObject(Object.fromEntries(needed))
  expect(manifest('.').dependencies).toEqual(manifest('apps/rowtail').dependencies)
})
