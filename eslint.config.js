import js from '@eslint/js'
import nx from '@nx/eslint-plugin'
import { defineConfig } from 'eslint/config'
import globals from 'globals'
import typescript from 'typescript-eslint'

/** What each layer may import, besides all that those may. Every arrow points toward `core`. */
const below = {
  core: [],
  keystore: ['core'],
  registry: ['keystore'],
  format: ['registry', 'format'],
  logic: ['format', 'logic'],
  table: ['logic'],
  routing: ['logic'],
  // Sources know nothing of tables, nor of each other.
  source: ['format'],
  reader: ['source', 'table'],
  inspect: ['reader'],
  jobs: ['reader', 'routing'],
  app: ['inspect', 'jobs'],
  tool: ['app', 'tool'],
}

const reach = (layer) =>
  below[layer].flatMap((next) => (next === layer ? next : [next, ...reach(next)]))

/** Libraries that only one layer may import. */
const owners = { source: ['kafkajs', 'kafkajs/*'], app: ['ink', 'react'] }

const depConstraints = Object.keys(below).map((layer) => ({
  sourceTag: `layer:${layer}`,
  onlyDependOnLibsWithTags: [...new Set(reach(layer))].map((name) => `layer:${name}`),
  bannedExternalImports: Object.entries(owners).flatMap(([owner, libraries]) =>
    layer === owner || layer === 'tool' ? [] : libraries,
  ),
}))

const FORMAT_NAME = '/[fF]ormat$/'
const isFormatName = (side) =>
  `:matches([${side}.name=${FORMAT_NAME}], [${side}.property.name=${FORMAT_NAME}])`

/** A plugin can do what a built-in format can only while nothing goes by a format's name. */
const formatNameTests = [
  `BinaryExpression[operator=/^[!=]==$/][right.value=/^[a-z]/]${isFormatName('left')}`,
  `CallExpression[callee.property.name=/^(?:startsWith|endsWith|includes)$/]${isFormatName('callee.object')}`,
  `BinaryExpression[operator=/^[!=]==$/][right.value=/^[a-z]/][left.property.name='name']:matches(${isFormatName('left.object')}, [left.object.object.property.name='formats'])`,
  `CallExpression[callee.property.name='test']${isFormatName('arguments.0')}`,
].map((selector) => ({
  selector,
  message: "Ask the format's traits, such as `syntax`, and not its name.",
}))

const writeToStandardOutput = {
  selector: "MemberExpression[object.property.name='stdout'][property.name='write']",
  message: 'Write through print/standard-output.ts, which tells of a write that failed.',
}

export default defineConfig(
  { ignores: ['**/dist', '**/target', '.nx'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['**/*.{ts,tsx}'], extends: [typescript.configs.recommended] },
  {
    files: ['**/src/**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': [
        'error',
        { depConstraints, checkDynamicDependenciesExceptions: ['@rowtail/*'] },
      ],
      '@typescript-eslint/explicit-module-boundary-types': 'error',
      eqeqeq: ['error', 'always', { null: 'ignore' }],
    },
  },
  {
    // A format's own package knows its names, and the benchmarks and judges go format by format.
    files: ['{apps,packages}/*/src/**/*.{ts,tsx}'],
    rules: { 'no-restricted-syntax': ['error', ...formatNameTests, writeToStandardOutput] },
  },
  {
    files: ['apps/rowtail/src/print/watch-reader.ts', 'apps/rowtail/src/screen/**'],
    rules: { 'no-restricted-syntax': ['error', ...formatNameTests] },
  },
)
