import { fileURLToPath } from 'node:url'
import { type Cost, fastest, measure, measureLines, ROWTAIL, seconds } from './command.js'
import { NO_PAUSES } from './everyday.js'
import { memory, type Result, thousands } from './result.js'
import { withScratch } from './scratch.js'
import { COLUMNS, LARGE, SMALL, withTopics } from './topics.js'

const PLAIN_LOOP = fileURLToPath(new URL('plain-loop.js', import.meta.url))

const rate = (work: string, peer: string, ours: Cost, theirs: Cost, least: number): Result => ({
  work,
  peer,
  figures: [thousands(LARGE / ours.seconds), thousands(LARGE / theirs.seconds)],
  ratio: theirs.seconds / ours.seconds,
  target: ['at least', least],
})

/** `tail` and `produce` on real Kafka, each from the start of its process to its end. */
export function benchPipes(): AsyncIterable<Result> {
  return withTopics(['large', 'lz4', 'small'], async function* (address) {
    const tail = (topic: string): string =>
      `${ROWTAIL} tail ${topic} -b ${address} --format json --columns '${COLUMNS}' --from earliest --until end --output jsonl`
    let large!: Cost
    for (const [topic, label] of [
      ['lz4', 'lz4'],
      ['large', 'uncompressed'],
    ] as const) {
      large = await fastest(2, () => measureLines(tail(topic), LARGE + 1))
      const kcat = `kcat -b ${address} -C -J -e -q -t ${topic}`
      for (const [peer, command, least] of [
        ['kcat -J', `${kcat} ${NO_PAUSES}`, 1],
        [
          'kafkajs loop',
          `'${process.execPath}' '${PLAIN_LOOP}' ${address} ${topic} ${LARGE + 1}`,
          2,
        ],
      ] as const) {
        const theirs = await fastest(2, () => measureLines(command, LARGE + 1))
        yield rate(`tail, ${label}`, peer, large, theirs, least)
      }
      yield rate(
        `--where, ${label}`,
        'tail',
        await fastest(2, () => measureLines(`${tail(topic)} --where "name = 'needle'"`, 1)),
        large,
        1.5,
      )
    }
    const small = await fastest(2, () => measureLines(tail('small'), SMALL + 1))
    yield {
      work: 'tail, time',
      peer: 'a tenth of the records',
      figures: [seconds(large.seconds), seconds(small.seconds)],
      ratio: large.seconds / small.seconds,
      target: ['at most', 11],
    }
    yield memory('tail, memory', 'a tenth of the records', large.mebibytes, small.mebibytes)
    yield memory(
      'tail, memory, a reader that stalls for 5 s',
      'a fast reader',
      (await measureLines(`${tail('large')} | (sleep 5; cat)`, LARGE + 1)).mebibytes,
      large.mebibytes,
    )

    const produce = (topic: string): Promise<Cost> =>
      withScratch(async (file) => {
        await measure(`kcat -b ${address} -C -e -q -t ${topic} > '${file}'`)
        return measure(
          `${ROWTAIL} produce lz4 -b ${address} --columns '${COLUMNS}' --file '${file}'`,
        )
      })
    yield memory(
      'produce, memory',
      'a tenth of the rows',
      (await produce('large')).mebibytes,
      (await produce('small')).mebibytes,
    )
  })
}
