// `npm run conformance`. With `--record`, it also rewrites the recorded answers and the docs' table.
import { compareFormats } from './compare-formats.js'
import { compareProtobuf } from './compare-protobuf.js'
import { compareTables } from './compare-tables.js'
import { startOracle } from './oracle.js'

const oracle = await startOracle()
try {
  const results = [
    await compareFormats(oracle, process.argv.includes('--record')),
    await compareProtobuf(oracle),
    await compareTables(oracle),
  ]
  process.exitCode = results.includes(false) ? 1 : 0
} finally {
  await oracle.stop()
}
