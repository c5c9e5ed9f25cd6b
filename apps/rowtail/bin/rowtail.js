#!/usr/bin/env node
// Runs the bundle, from its bytecode if the same Node built it. See scripts/bundle-app.js.
const { existsSync, readFileSync } = require('node:fs')
const { createRequire } = require('node:module')
const { join } = require('node:path')
const { pathToFileURL } = require('node:url')
const { Script } = require('node:vm')

const { version, platform, arch } = process
const bundle = join(__dirname, '../dist/bundle/main.cjs')
const bytecodeFile = join(bundle, `../${version}-${platform}-${arch}.bytecode`)
const script = new Script(readFileSync(bundle, 'ascii'), {
  filename: 'rowtail/dist/bundle/main.cjs',
  cachedData: existsSync(bytecodeFile) ? readFileSync(bytecodeFile) : undefined,
})
script.runInThisContext()(createRequire(bundle), (name) => import(name), pathToFileURL(bundle).href)

module.exports = { script, bytecodeFile }
