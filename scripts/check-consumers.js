// The packages as people use them: in a bundle, under Jest, and from CommonJS TypeScript.
import { equal } from 'node:assert/strict'
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'

/** Writes to a topic in Confluent Avro and reads it back, so that most lazy loads happen. */
const program = (topic, broker, registry) => `
import { avro } from '@rowtail/avro'
import { RowtailError } from '@rowtail/core'
import { openSink } from '@rowtail/jobs'
import { connect } from '@rowtail/kafka'
import { readRows } from '@rowtail/reader'
import { createTable } from '@rowtail/table'

export async function main(): Promise<string> {
  const [topic, brokers, registry] = ['${topic}', '${broker}', '${registry}']
  const columns = { id: 'BIGINT NOT NULL' } as const
  const cluster = await connect({ brokers })
  await cluster.createTopic(topic).finally(() => cluster.close())
  const table = createTable({ columns, options: { topic, format: 'avro-confluent', 'avro-confluent.url': registry,
    'properties.bootstrap.servers': brokers, 'properties.compression.type': 'lz4' } })
  await table.prepareEncode()
  const sink = await openSink(table)
  sink.add([{ row: { id: BigInt('9007199254740993') } }])
  await sink.flush().finally(() => sink.close())
  const ids: bigint[] = []
  for await (const { changes } of readRows({ topic, brokers, registry, columns, until: 'end' })) {
    // @ts-expect-error -- the row's type follows from the columns
    void changes[0]!.row.other
    ids.push(changes[0]!.row.id)
  }
  try {
    ;[new Uint8Array(0)].flatMap(avro({ columns }).decode)
  } catch (error) {
    if (error instanceof RowtailError) return ids + ' ' + error.code
  }
  return 'no error'
}`
const EXPECTED = '9007199254740993 MALFORMED_MESSAGE'

export function consumerChecks({ install, run, tool, tarballs, broker, registry }) {
  let installing
  async function folderFor(name, files) {
    const packages = [...tarballs].flatMap(([own, path]) => (own === 'rowtail' ? [] : path))
    installing ??= install('consumers', [...packages, 'jest@30', 'typescript@5', '@types/node@20'])
    const folder = join(await installing, name)
    mkdirSync(folder)
    const all = { 'package.json': '{}', 'main.ts': program(name, broker, registry), ...files }
    for (const [file, text] of Object.entries(all)) writeFileSync(join(folder, file), text)
    return folder
  }
  const start = { 'start.ts': "import { main } from './main.js'\nmain().then(console.log)" }
  const prints = async (command, folder) =>
    equal((await run(command, folder)).stdout, `${EXPECTED}\n`)
  const tsc = (flags) =>
    `../node_modules/.bin/tsc --strict --skipDefaultLibCheck --target es2022 --types node ${flags} start.ts`

  const bundled = (format) => async () => {
    const folder = await folderFor(`bundle-${format}`, start)
    // The bundle runs where no node_modules is in reach.
    const out = `../../bundle.${format === 'esm' ? 'mjs' : 'cjs'}`
    await prints(
      `${tool('esbuild')} start.ts --bundle --platform=node --format=${format} --outfile=${out} && node ${out}`,
      folder,
    )
  }
  const compiled = (resolution, module) => async () => {
    const folder = await folderFor(resolution, start)
    await prints(
      `${tsc(`--module ${module} --moduleResolution ${resolution}`)} && node --no-experimental-require-module start.js`,
      folder,
    )
  }
  async function underJest() {
    const test = `test('it reads', async () => expect(await require('./main.js').main()).toBe('${EXPECTED}'), 60000)
      test.each(${JSON.stringify([...tarballs.keys()].filter((name) => name !== 'rowtail'))})('%s loads', (name) => void require(name))`
    const folder = await folderFor('jest', { 'main.test.js': test })
    await run(
      `${tool('esbuild')} main.ts --format=cjs --outfile=main.js && ../node_modules/.bin/jest`,
      folder,
    )
  }
  return [
    ['an esbuild bundle as CommonJS', bundled('cjs')],
    ['an esbuild bundle as an ES module', bundled('esm')],
    ['CommonJS TypeScript under node10', compiled('node10', 'commonjs')],
    ['CommonJS TypeScript under node16', compiled('node16', 'node16')],
    ["require under Jest's defaults", underJest],
  ]
}
