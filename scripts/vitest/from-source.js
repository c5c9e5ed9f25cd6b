// The quick run's global set-up. Before each run, a watch's too, esbuild strips the types from every
// package and bundles the command, into a temporary folder. That takes about a second, and Node then
// runs the packages itself, which is much faster than having Vite load them.
import { cpSync, mkdirSync, readdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { build } from 'esbuild'
import { bundleApp } from '../bundle-app.js'
import { findWorkspaces, ROOT } from '../workspaces.js'

const TEMPORARY = join(tmpdir(), `rowtail-quick-${process.pid}`)
/** The packages find each other here, and other people's libraries in the folder above. */
const PACKAGES = join(TEMPORARY, 'workspace/node_modules')
const COMMAND = join(TEMPORARY, 'command')
const TSCONFIG = join(ROOT, 'tsconfig.source.json')

const isPackage = ({ folder }) => folder.startsWith('packages/')

/** Vite's aliases for `@rowtail/x` and `@rowtail/x/internal`. Tools stay in place, beside their files. */
export function sourceAliases() {
  return findWorkspaces().flatMap((workspace) => {
    const { name, folder } = workspace
    const entry = (base) =>
      isPackage(workspace)
        ? join(PACKAGES, name, `${base}.js`)
        : join(ROOT, folder, `src/${base}.ts`)
    return [
      { find: new RegExp(`^${name}$`), replacement: entry('index') },
      { find: `${name}/internal`, replacement: entry('internal') },
    ]
  })
}

async function stripTypes({ name, folder }) {
  const source = join(ROOT, folder, 'src')
  const outdir = join(PACKAGES, name)
  const files = readdirSync(source, { recursive: true })
  await build({
    entryPoints: files.filter((file) => file.endsWith('.ts')).map((file) => join(source, file)),
    outbase: source,
    outdir,
    tsconfig: TSCONFIG,
    target: 'node20',
    sourcemap: true,
    sourcesContent: false,
    logLevel: 'silent',
  })
  for (const file of files.filter((file) => file.endsWith('.cjs')))
    cpSync(join(source, file), join(outdir, file))
  const exports = { '.': './index.js', './internal': './internal.js' }
  writeFileSync(join(outdir, 'package.json'), JSON.stringify({ type: 'module', exports }))
}

async function bundleCommand() {
  const app = join(ROOT, 'apps/rowtail')
  for (const name of ['bin', 'package.json'])
    cpSync(join(app, name), join(COMMAND, name), { recursive: true })
  await bundleApp(COMMAND, { code: join(app, 'src'), tsconfig: TSCONFIG, lendsMain: true })
}

/** Source that does not compile fails the tests that need it. The others, and a watch, go on. */
async function compile() {
  rmSync(TEMPORARY, { recursive: true, force: true })
  const packages = findWorkspaces().filter(isPackage)
  // With its folder here, even a package that fails is never taken from the checkout's `dist`.
  for (const { name } of packages) mkdirSync(join(PACKAGES, name), { recursive: true })
  symlinkSync(join(ROOT, 'node_modules'), join(TEMPORARY, 'node_modules'), 'junction')
  for (const result of await Promise.allSettled([...packages.map(stripTypes), bundleCommand()]))
    if (result.status === 'rejected') console.error(result.reason.message)
}

export default async function setUp(project) {
  process.once('exit', () => rmSync(TEMPORARY, { recursive: true, force: true }))
  process.env.ROWTAIL_BIN = join(COMMAND, 'bin/rowtail.js')
  await compile()
  project.onTestsRerun(compile)
}
