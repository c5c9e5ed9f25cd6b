// Bundles the app with the workspace's packages, so that one tarball installs it and it starts fast.
// Other people's libraries stay outside, as its dependencies.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildSync } from 'esbuild'

export function bundleApp(project) {
  const { dependencies, optionalDependencies, peerDependencies } = JSON.parse(
    readFileSync(join(project, 'package.json'), 'utf8'),
  )
  buildSync({
    entryPoints: [join(project, 'dist/main.js')],
    outdir: join(project, 'dist/bundle'),
    bundle: true,
    splitting: true,
    // Less to parse at each start. Names stay, for stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    external: Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies }),
    // `libraries.cjs` loads them with `require`, which an ES module lacks.
    banner: {
      js: "import { createRequire as makeRequire } from 'node:module'; const require = makeRequire(import.meta.url);",
    },
    logLevel: 'error',
  })
}
