// Commands, flags, formats and options are declared by code that has to run. A checkout's declarations
// are bundled from its source and run in a process of their own, so an old release is read like today's code.
import { execFileSync } from 'node:child_process'
import { copyFileSync, existsSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { buildSync } from 'esbuild'

interface Flag {
  readonly short?: string
  readonly long?: string
  readonly required: boolean
  readonly argChoices?: readonly string[]
}

type Options = Readonly<Record<string, { key: string; aliases?: readonly string[] }>>

interface Declarations {
  readonly commands: readonly { name: string; flags: Flag[]; choices: string[] }[]
  readonly formats: readonly { name: string; options: Options; metadata: object }[]
  readonly optionSets: Readonly<Record<string, Options>>
}

/** The options outside formats: a label, and the package whose `/internal` exports them by that name. */
const OPTION_SETS = [
  { label: 'connector', folder: 'table', name: 'connectorOptions' },
  { label: 'client', folder: 'kafka', name: 'clientDeclarations' },
  { label: 'pipeline-sink', folder: 'routing', name: 'pipelineSinkDeclarations' },
  { label: 'mysql-source', folder: 'mysql', name: 'mysqlDeclarations' },
]

/** Each package's `libraries.cjs` calls `require`, which an ES module lacks. */
const DEFINE_REQUIRE =
  "import * as nodeModule from 'node:module'; const require = nodeModule.createRequire(import.meta.url)"

function printingScript(root: string): string {
  const sets = OPTION_SETS.filter(({ folder }) => existsSync(join(root, 'packages', folder)))
  return `
    import { createProgram } from './apps/rowtail/src/cli/program.ts'
    import { formats } from '@rowtail/table'
    ${sets.map(({ folder, name }) => `import { ${name} } from '@rowtail/${folder}/internal'`).join('\n')}
    const program = createProgram(() => {})
    const commands = [program, ...program.commands].map((command) => ({
      name: command === program ? 'rowtail' : 'rowtail ' + command.name(),
      flags: command.options,
      choices: command.registeredArguments.flatMap((argument) => argument.argChoices ?? []),
    }))
    const optionSets = { ${sets.map(({ label, name }) => `'${label}': ${name}`).join()} }
    console.log(JSON.stringify({ commands, formats, optionSets }, (key, value) => key === 'default' ? undefined : value))`
}

function readDeclarations(root: string): Declarations {
  const folder = mkdtempSync(join(tmpdir(), 'rowtail-declarations-'))
  try {
    // The app reads its manifest from two folders up.
    const outdir = join(folder, 'dist/bundle')
    copyFileSync(join(root, 'apps/rowtail/package.json'), join(folder, 'package.json'))
    symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction')
    buildSync({
      stdin: { contents: printingScript(root), resolveDir: root },
      tsconfig: join(root, 'tsconfig.source.json'),
      bundle: true,
      splitting: true,
      packages: 'external',
      format: 'esm',
      platform: 'node',
      outdir,
      banner: { js: DEFINE_REQUIRE },
    })
    const printed = execFileSync(process.execPath, [join(outdir, 'stdin.js')], { encoding: 'utf8' })
    return JSON.parse(printed) as Declarations
  } finally {
    rmSync(folder, { recursive: true })
  }
}

function flagNames({ short, long, required, argChoices = [] }: Flag): string[] {
  const spellings = [short, long].filter((spelling) => spelling !== undefined)
  return [
    ...spellings.map((spelling) => (required ? `${spelling} <value>` : spelling)),
    ...(spellings.length === 2 ? [`${short} is ${long}`] : []),
    ...argChoices.map((choice) => `${long ?? short} ${choice}`),
  ]
}

function optionNames(options: Options): string[] {
  return Object.values(options)
    .flatMap(({ key, aliases = [] }) => [key, ...aliases])
    .map((key) => `option ${key}`)
}

const under = (owner: string, names: readonly string[]): string[] => [
  owner,
  ...names.map((name) => `${owner} ${name}`),
]

/** A checkout's commands, flags (the hidden ones too), formats and option keys, one name a line. */
export function declaredNames(root: string): string[] {
  const { commands, formats, optionSets } = readDeclarations(root)
  return [
    ...commands.flatMap(({ name, flags, choices }) =>
      under(name, [...flags.flatMap(flagNames), ...choices]),
    ),
    ...formats.flatMap(({ name, options, metadata }) =>
      under(`format ${name}`, [
        ...optionNames(options),
        ...Object.keys(options).map((nameInCode) => `option-in-code ${nameInCode}`),
        ...Object.keys(metadata).map((key) => `metadata ${key}`),
      ]),
    ),
    ...Object.entries(optionSets).flatMap(([label, options]) => under(label, optionNames(options))),
  ]
}
