import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['{packages,packages/formats,apps,tools}/*/test/**/*.test.{ts,tsx}'],
    // Tests import packages by name, so Node runs the same built files that users get.
    server: { deps: { external: [/\/(packages|formats|apps|tools)\/[^/]+\/dist\//] } },
    // Nx already runs projects side by side, and a suite may start a JVM or three.
    fileParallelism: false,
    testTimeout: 60_000,
    hookTimeout: 300_000,
  },
})
