// Compiles one project into an empty `dist`. Type errors are the `typecheck` target's job.
import { spawnSync } from 'node:child_process'
import { copyFileSync, existsSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'

const project = process.argv[2]
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc')

rmSync(join(project, 'dist'), { recursive: true, force: true })
const { status } = spawnSync(process.execPath, [tsc, '--noCheck', '-p', project], {
  stdio: 'inherit',
})
if (status !== 0) process.exit(status ?? 1)
const libraries = join(project, 'src/libraries.cjs')
if (existsSync(libraries)) copyFileSync(libraries, join(project, 'dist/libraries.cjs'))
if (project.startsWith('apps')) await (await import('./bundle-app.js')).bundleApp(project)
if (project.startsWith('packages')) await (await import('./add-commonjs.js')).addCommonJs(project)
