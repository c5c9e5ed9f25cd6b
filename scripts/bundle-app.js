// Bundles the app with the workspace's packages, so that one tarball installs it and it starts fast.
// Other people's libraries stay outside, as its dependencies. `bin/rowtail.js` runs the result.
import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { isBuiltin } from 'node:module'
import { join, resolve } from 'node:path'
import { build } from 'esbuild'

/** `require` cannot load these. */
const ES_MODULES = ['ink', 'string-width']

/** As for a module, a run that stops short of its end has the status 13. */
const RUN_MAIN = 'process.exitCode = 13; process.exitCode = await main(process.argv.slice(2))'

/** A module that stands for a library, and loads it only when a command reaches it. */
async function standIn(library) {
  const name = JSON.stringify(library)
  if (!ES_MODULES.includes(library)) return `module.exports = require(${name})`
  const exports = Object.keys(await import(library))
  return `const { ${exports.map((key) => `${key}: $${key}`)} } = await import(${name})
    export { ${exports.map((key) => `$${key} as ${key}`)} }`
}

const keepOutside = (libraries) => ({
  name: 'keep-outside',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path, kind }) => {
      if (!isBuiltin(path) && !libraries.some((name) => `${path}/`.startsWith(`${name}/`))) return
      return kind === 'import-statement' ? { path, namespace: 'library' } : { path, external: true }
    })
    bundler.onLoad({ filter: /./, namespace: 'library' }, async ({ path }) => ({
      contents: await standIn(path),
    }))
  },
})

/** Keeps what V8 compiles for one short command. The bytecode of everything would be slower to load. */
function keepBytecode(bin) {
  const run = `
    const { script, bytecodeFile } = require(process.argv[1])
    process.on('exit', () => require('node:fs').writeFileSync(bytecodeFile, script.createCachedData()))`
  execFileSync(process.execPath, ['-e', run, bin, 'tail', '--file', '-', '--where', "b.c = 'x'"], {
    input: '{"a":1,"b":{"c":"x"}}\n',
    stdio: 'pipe',
    env: { ...process.env, NODE_OPTIONS: undefined, ROWTAIL_CLUSTER: undefined },
  })
}

/**
 * `code` is the folder of the app's modules. A `tsconfig` can lead imports to source. With `lendsMain`, the
 * bundle hands its `main` to a process that has set `globalThis.takeMain`, and runs no command itself.
 */
export async function bundleApp(
  project,
  { code = join(project, 'dist'), tsconfig, lendsMain } = {},
) {
  const { dependencies, optionalDependencies, peerDependencies } = JSON.parse(
    readFileSync(join(project, 'package.json'), 'utf8'),
  )
  const { outputFiles } = await build({
    stdin: {
      contents: `import { main } from './main.js'
        ${lendsMain ? `if (globalThis.takeMain) takeMain(main); else { ${RUN_MAIN} }` : RUN_MAIN}`,
      resolveDir: code,
    },
    tsconfig,
    bundle: true,
    write: false,
    // Less to read at each start. Names stay, for stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    format: 'esm',
    platform: 'neutral',
    conditions: ['node'],
    target: 'node20',
    plugins: [
      keepOutside(Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies })),
    ],
    define: { 'import.meta.url': 'scriptUrl' },
    logLevel: 'error',
  })
  const body = outputFiles[0].text
    // Node 20 takes bytecode only for a script, which has neither `import()` nor `import.meta`.
    .replace(/(?<![\w$.])import\(/g, 'importModule(')
    // ASCII is read in half the time, and esbuild does not escape regular expressions.
    .replace(/[^\0-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
  rmSync(join(project, 'dist/bundle'), { recursive: true, force: true })
  mkdirSync(join(project, 'dist/bundle'), { recursive: true })
  writeFileSync(
    join(project, 'dist/bundle/main.cjs'),
    `(async (require, importModule, scriptUrl) => {'use strict';${body}})`,
  )
  keepBytecode(resolve(project, 'bin/rowtail.js'))
}
