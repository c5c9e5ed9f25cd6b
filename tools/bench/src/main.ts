// `npm run bench [-- SUITE...]` prints each suite's ratios as a Markdown table.
import { benchCodecs } from './codecs.js'
import { benchEveryday } from './everyday.js'
import { benchGrowth } from './growth.js'
import { benchMysql } from './mysql.js'
import { benchPipes } from './pipes.js'
import { benchProtobuf } from './protobuf.js'
import { formatResult, HEADER, type Result } from './result.js'
import { benchScreen } from './screen.js'
import { benchStartUp } from './start-up.js'

const SUITES: Readonly<Record<string, () => AsyncIterable<Result>>> = {
  everyday: benchEveryday,
  codecs: benchCodecs,
  protobuf: benchProtobuf,
  pipes: benchPipes,
  mysql: benchMysql,
  screen: benchScreen,
  'start-up': benchStartUp,
  growth: benchGrowth,
}

const chosen = process.argv.slice(2)
for (const name of chosen.length > 0 ? chosen : Object.keys(SUITES)) {
  const suite = SUITES[name]
  if (!suite) throw new Error(`the suites are: ${Object.keys(SUITES).join(', ')}`)
  console.log(`\n${name}\n\n${HEADER}`)
  for await (const result of suite()) console.log(formatResult(result))
}
