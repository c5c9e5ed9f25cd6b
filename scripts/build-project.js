// Compiles one project into an empty `dist`. Type errors are the `typecheck` script's job.
// Each file is compiled alone, which `isolatedDeclarations` allows, so no other project's types are read.
import { copyFileSync, existsSync, rmSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'

// An `import` would first have Node scan all of TypeScript for its exports.
const ts = createRequire(import.meta.url)('typescript')
const project = process.argv[2]

function fail(diagnostics) {
  const host = {
    getCanonicalFileName: (name) => name,
    getCurrentDirectory: () => process.cwd(),
    getNewLine: () => '\n',
  }
  console.error(ts.formatDiagnostics(diagnostics, host))
  process.exit(1)
}

function compile() {
  const { fileNames, options } = ts.getParsedCommandLineOfConfigFile(
    resolve(project, 'tsconfig.json'),
    { noCheck: true, noResolve: true, types: [] },
    { ...ts.sys, onUnRecoverableConfigFileDiagnostic: (diagnostic) => fail([diagnostic]) },
  )
  const program = ts.createProgram(fileNames, options)
  const problems = [...program.getSyntacticDiagnostics(), ...program.emit().diagnostics]
  if (problems.length > 0) fail(problems)
}

rmSync(join(project, 'dist'), { recursive: true, force: true })
compile()
const libraries = join(project, 'src/libraries.cjs')
if (existsSync(libraries)) copyFileSync(libraries, join(project, 'dist/libraries.cjs'))
if (project.startsWith('apps')) await (await import('./bundle-app.js')).bundleApp(project)
if (project.startsWith('packages')) await (await import('./add-commonjs.js')).addCommonJs(project)
