import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { defineConfig } from 'vitest/config'
import { SlowestFirst } from './scripts/vitest/slowest-first.js'
import { sourceAliases } from './scripts/vitest/from-source.js'
import { SummaryReporter } from './scripts/vitest/summary-reporter.js'

// Other projects' test messages are not kept in this repository, but may lie beside it.
const shared = join(import.meta.dirname, '../shared')
if (existsSync(shared)) process.env.ROWTAIL_TEST_DATA ??= join(shared, 'data')

// The tests trust only authorities of their own, and this can triple the start-up of each command.
delete process.env.NODE_EXTRA_CA_CERTS

const common = {
  include: ['{packages,packages/formats,apps,tools}/*/test/**/*.test.{ts,tsx}'],
  reporters: ['default', new SummaryReporter()],
  // A worker loads each package once, for all its files.
  isolate: false,
  // The property tests make much short-lived garbage.
  execArgv: ['--min-semi-space-size=32', '--max-semi-space-size=32'],
  setupFiles: ['scripts/vitest/short-stacks.js'],
  sequence: { sequencer: SlowestFirst },
  testTimeout: 60_000,
  hookTimeout: 300_000,
}

/** `npm run test:quick`: a package's name means its source. */
const onSource = () => ({
  resolve: { alias: sourceAliases() },
  test: {
    ...common,
    globalSetup: ['scripts/vitest/from-source.js'],
    // Vitest cannot see which source a test reaches, so a watch reruns them all.
    forceRerunTriggers: ['**/src/**', '**/test/fixtures/**', '**/package.json'],
    maxWorkers: 3,
    // In so short a run, the optimising compiler's inlining costs more than it saves.
    execArgv: [...common.execArgv, '--no-turbo-inlining'],
  },
})

/** `npm test`: Node runs the same built files that users get. */
const onBuild = () => ({
  test: {
    ...common,
    globalSetup: ['scripts/vitest/shared-servers.js'],
    server: { deps: { external: [/\/(packages|formats|apps|tools)\/[^/]+\/dist\//] } },
    // Suites spend much of their time waiting for a server.
    maxWorkers: 4,
  },
})

export default defineConfig(process.env.ROWTAIL_QUICK ? onSource() : onBuild())
