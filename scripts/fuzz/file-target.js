import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { CurrentState, formatCreateTable } from '@rowtail/inspect'
import { inferFromSource } from '@rowtail/inspect/internal'
import { stringify } from '@rowtail/json'
import { readRows } from '@rowtail/reader'
import { mutateBytes, mutateMessage } from './mutate.js'
import { fixture, scenarioFiles, vendorBytes } from './seeds.js'

/** Captures, kcat's output, JSON, CSV and containers, through detection, and then the fold or `infer`. */
export function files(folder) {
  const file = join(folder, 'input')
  const kinds = [
    [fixture('version-1.capture')],
    scenarioFiles(/\.capture$/),
    scenarioFiles(/\.(?:jsonl?|txt|log)$/),
    scenarioFiles(/\.[ct]sv$/),
    [...vendorBytes(), ...scenarioFiles(/\.(?:avro|gz|bin)$/)],
  ]
  return {
    make(random) {
      const seeds = random.pick(kinds)
      let bytes = mutateMessage(random, random.pick(seeds), seeds)
      if (random.oneIn(12)) bytes = mutateBytes(random, gzipSync(bytes))
      return { bytes, infers: random.oneIn(4), text: bytes.toString('latin1', 0, 3000) }
    },
    async run({ bytes, infers }) {
      writeFileSync(file, bytes)
      if (infers) return formatCreateTable('t', await inferFromSource({ file }, () => {}))
      const state = new CurrentState()
      for await (const decoded of readRows({ file, onEvent() {} })) {
        stringify(decoded.changes)
        state.apply(decoded)
      }
      return state.rows()
    },
  }
}
