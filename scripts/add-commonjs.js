// Puts a CommonJS twin of a package's ES modules in `dist/cjs`, for Jest and for `require`.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { transform } from 'esbuild'

export async function addCommonJs(project) {
  const dist = join(project, 'dist')
  const write = (name, text) => {
    mkdirSync(dirname(join(dist, 'cjs', name)), { recursive: true })
    writeFileSync(join(dist, 'cjs', name), text)
  }
  const names = readdirSync(dist, { recursive: true }).filter((name) => /\.(?:c?js|ts)$/.test(name))
  for (const name of names) {
    const text = readFileSync(join(dist, name), 'utf8')
    write(name, name.endsWith('.js') ? await toCommonJs(text) : text)
  }
  write('package.json', '{ "type": "commonjs", "sideEffects": false }\n')
}

async function toCommonJs(source) {
  const { code } = await transform(source, {
    format: 'cjs',
    platform: 'node',
    define: { 'import.meta.url': '__filename' },
    // Jest has no `import()`. Only a user's own module, whose name is no literal, needs it.
    supported: { 'dynamic-import': !source.includes("import('") },
  })
  return `'use strict';\n${code}`
}
