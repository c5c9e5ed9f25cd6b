// `npm run conformance`. With `--record`, it also rewrites the recorded answers and the docs' table.
// With `--seed N`, it compares only SQL, at length.
import { parseArgs } from 'node:util'
import { compareExpressions } from './compare-expressions.js'
import { compareFormats } from './compare-formats.js'
import { compareProtobuf } from './compare-protobuf.js'
import { compareStarts } from './compare-starts.js'
import { compareTables } from './compare-tables.js'
import { startOracle } from './oracle.js'

const { values } = parseArgs({ options: { record: { type: 'boolean' }, seed: { type: 'string' } } })
const oracle = await startOracle()
try {
  const seed = Number(values.seed ?? 1)
  const results =
    values.seed === undefined
      ? [
          await compareFormats(oracle, values.record ?? false),
          await compareProtobuf(oracle),
          await compareTables(oracle),
          await compareExpressions(oracle, seed, 800),
          await compareStarts(oracle, seed, 100),
        ]
      : [await compareExpressions(oracle, seed, 4000), await compareStarts(oracle, seed, 300)]
  process.exitCode = results.includes(false) ? 1 : 0
} finally {
  await oracle.stop()
}
