import { runInNewContext } from 'node:vm'
import { WORKSPACE_TSCONFIG } from '@rowtail/test-support'
import { buildSync } from 'esbuild'
import { expect, test } from 'vitest'
import { fromRoot } from './paths.js'

test.each([
  ['json', 'json'],
  ['csv', 'csv'],
  ['raw', 'raw'],
  ['debezium-json', 'debeziumJson'],
  ['canal-json', 'canalJson'],
  ['maxwell-json', 'maxwellJson'],
  ['ogg-json', 'oggJson'],
  ['connect-json', 'connectJson'],
  ['aws-dms-json', 'awsDmsJson'],
])('%s bundles for a browser, and runs with only TextDecoder and no eval', (name, factory) => {
  const [columns, row] =
    name === 'raw'
      ? ['s STRING', "{ s: '杭州' }"]
      : [
          's STRING, b BYTES, n BIGINT',
          "{ s: '杭州', b: Uint8Array.of(255, 1, 2, 3), n: 9007199254740993n }",
        ]
  const contents = `import { ${factory} } from '@rowtail/${name}'
    const codec = ${factory}({ columns: '${columns}' })
    globalThis.result = Object.values(codec.decode(codec.encode({ row: ${row} }))[0].row).join()`
  const [{ text }] = buildSync({
    stdin: { contents, resolveDir: fromRoot() },
    tsconfig: WORKSPACE_TSCONFIG,
    bundle: true,
    write: false,
    platform: 'browser',
    logLevel: 'silent',
  }).outputFiles
  expect(
    runInNewContext(
      `${text};result`,
      { TextDecoder },
      { contextCodeGeneration: { strings: false } },
    ),
  ).toBe(name === 'raw' ? '杭州' : '杭州,255,1,2,3,9007199254740993')
})
