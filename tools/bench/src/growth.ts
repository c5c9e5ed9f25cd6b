import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { startBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { type Cost, fastest, measure, ROWTAIL, seconds } from './command.js'
import { DIMENSIONS } from './growth-inputs.js'
import { memory, type Result } from './result.js'

const FACTOR = 10
const MAX_GROWTH = 15
const USUAL_PARTITIONS = 30
const RECORDS_PER_PARTITION = 1000

/** The better of two runs. A command that fails, or prints nothing, ends the suite. */
function costOf(args: string, folder = '.'): Promise<Cost> {
  return fastest(2, async () => {
    const cost = await measure(`cd '${folder}' && ${ROWTAIL} ${args} | wc -c`)
    if (Number(cost.stdout) === 0) throw new Error(`rowtail ${args} printed nothing`)
    return cost
  })
}

function compare(work: string, usualSize: string, usual: Cost, large: Cost): Result[] {
  const figures = [seconds(large.seconds), seconds(usual.seconds)] as const
  const ratio = large.seconds / usual.seconds
  return [
    { work, peer: usualSize, figures, ratio, target: ['at most', MAX_GROWTH] },
    memory('the same, memory', usualSize, large.mebibytes, usual.mebibytes, MAX_GROWTH),
  ]
}

async function* benchFiles(): AsyncGenerator<Result, void> {
  for (const { name, usual, unit, write, commands } of DIMENSIONS) {
    const costs: Cost[][] = []
    for (const size of [usual, usual * FACTOR]) {
      const folder = mkdtempSync(join(tmpdir(), 'rowtail-bench-'))
      try {
        await write(folder, size)
        const own: Cost[] = []
        for (const args of Object.values(commands)) own.push(await costOf(args, folder))
        costs.push(own)
      } finally {
        rmSync(folder, { recursive: true })
      }
    }
    const usualSize = `${usual.toLocaleString('en-US')} ${unit}`
    for (const [at, command] of Object.keys(commands).entries())
      yield* compare(`${name}: ${command}`, usualSize, costs[0]![at]!, costs[1]![at]!)
  }
}

async function* benchPartitions(): AsyncGenerator<Result, void> {
  const broker = await startBroker()
  try {
    const cluster = await connect({ brokers: broker.brokers })
    const producer = await cluster.producer()
    const sizes = [USUAL_PARTITIONS, USUAL_PARTITIONS * FACTOR]
    for (const partitions of sizes) {
      const topic = `p${partitions}`
      await cluster.createTopic(topic, { partitions })
      const records = Array.from({ length: partitions * RECORDS_PER_PARTITION }, (_, id) => ({
        topic,
        partition: id % partitions,
        value: Buffer.from(`{"id":${id}}`),
      }))
      await producer.send(records)
    }
    await cluster.close()
    for (const [name, range] of [
      ['tail', '--from earliest'],
      ['--last 100', '--last 100'],
    ]) {
      const costs: Cost[] = []
      for (const partitions of sizes)
        costs.push(await costOf(`tail p${partitions} -b ${broker.brokers[0]} ${range} --until end`))
      yield* compare(`partitions: ${name}`, `${USUAL_PARTITIONS} partitions`, costs[0]!, costs[1]!)
    }
  } finally {
    await broker.stop()
  }
}

/** Each dimension of the input at ten times its usual size, against that usual size. */
export async function* benchGrowth(): AsyncGenerator<Result, void> {
  yield* benchFiles()
  yield* benchPartitions()
}
