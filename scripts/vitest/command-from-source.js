// A global set-up. It bundles the command from source into a temporary folder that is laid out like
// the app's own, and names it in ROWTAIL_BIN for the tests that start the command.
import { cpSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { bundleApp } from '../bundle-app.js'
import { ROOT } from '../workspaces.js'

const APP = join(ROOT, 'apps/rowtail')

export default async function setUp(project) {
  const folder = mkdtempSync(join(tmpdir(), 'rowtail-command-'))
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }))
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction')
  process.env.ROWTAIL_BIN = join(folder, 'bin/rowtail.js')

  async function bundle() {
    // A failed bundle must not leave the last good one to be tested.
    rmSync(join(folder, 'dist'), { recursive: true, force: true })
    for (const name of ['bin', 'package.json'])
      cpSync(join(APP, name), join(folder, name), { recursive: true })
    try {
      await bundleApp(folder, {
        code: join(APP, 'src'),
        tsconfig: join(ROOT, 'tsconfig.source.json'),
      })
    } catch (error) {
      // The tests that start the command now fail. The others, and a watch, can go on.
      console.error(`The command could not be bundled: ${error.message}`)
    }
  }
  await bundle()
  project.onTestsRerun(bundle)
}
