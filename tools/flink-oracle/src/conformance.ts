// `npm run conformance`. With `--record`, it also rewrites the recorded answers and the docs' table.
// With `--expressions`, it compares only the recorded expressions.
// With `--seed N`, it compares only SQL, at length.
import { parseArgs } from 'node:util'
import { compareExpressions, compareRecordedExpressions } from './compare-expressions.js'
import { compareFormats } from './compare-formats.js'
import { compareProtobuf } from './compare-protobuf.js'
import { compareStarts } from './compare-starts.js'
import { compareTables } from './compare-tables.js'
import { type Oracle, startOracle } from './oracle.js'

const { values } = parseArgs({
  options: {
    record: { type: 'boolean', default: false },
    expressions: { type: 'boolean', default: false },
    seed: { type: 'string' },
  },
})

async function compare(oracle: Oracle): Promise<boolean[]> {
  if (values.expressions) return [await compareRecordedExpressions(oracle, values.record)]
  if (values.seed !== undefined) {
    const seed = Number(values.seed)
    return [await compareExpressions(oracle, seed, 4000), await compareStarts(oracle, seed, 300)]
  }
  return [
    await compareFormats(oracle, values.record),
    await compareProtobuf(oracle),
    await compareTables(oracle),
    await compareRecordedExpressions(oracle, values.record),
    await compareStarts(oracle, 1, 100),
  ]
}

const oracle = await startOracle({ brief: true })
try {
  process.exitCode = (await compare(oracle)).includes(false) ? 1 : 0
} finally {
  await oracle.stop()
}
