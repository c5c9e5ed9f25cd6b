// Packs everything, and installs it outside the checkout as a user would. It needs Java for a broker.
import { doesNotMatch, equal, match } from 'node:assert/strict'
import { exec } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { startBroker } from '@rowtail/broker'
import { formats } from '@rowtail/table'
import { startTestRegistry } from '@rowtail/testing'
import { consumerChecks } from './check-consumers.js'

const root = resolve('.')
const folder = mkdtempSync(join(tmpdir(), 'rowtail-install-'))
const tool = (name) => join(root, 'node_modules/.bin', name)
// `npm run` passes this project's location on, which would send the installs here.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(?:config_local_prefix|package_|lifecycle_)/.test(name),
  ),
)
const run = (command, cwd = root) => promisify(exec)(command, { cwd, env, maxBuffer: Infinity })

async function install(name, specs) {
  const project = join(folder, name)
  mkdirSync(project)
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }')
  await run(`npm install --no-audit --no-fund --prefer-offline ${specs.join(' ')}`, project)
  return project
}

async function checkCodec(name, tarballs, url) {
  const siblings = (own) => [
    own,
    ...Object.keys(
      JSON.parse(readFileSync(`node_modules/@rowtail/${own}/package.json`, 'utf8')).dependencies ??
        {},
    ).flatMap((other) => (other.startsWith('@rowtail/') ? siblings(other.split('/')[1]) : [])),
  ]
  const project = await install(
    name,
    [...new Set(siblings(name))].map((own) => tarballs.get(`@rowtail/${own}`)),
  )
  const factory = name.replace(/-(.)/g, (_, letter) => letter.toUpperCase())
  const registry = name.endsWith('confluent') ? `, url: '${url}', subject: '${name}'` : ''
  const schema = name === 'protobuf' ? `, schema: 'message A { optional int64 id = 1; }'` : ''
  // The topic of commits is only read.
  const commit = `import { consumerOffsets } from '@rowtail/consumer-offsets'
    const record = { topic: '', headers: [], part: 'value', key: new Uint8Array(10) } as const
    const message = Uint8Array.of(0, 0, 0, 32, 0, 0, 0, 0, 0, 1, ...new Uint8Array(10))
    const codec = consumerOffsets({ columns: { offset: 'BIGINT NOT NULL' } })
    const id: bigint = codec.decode(message, record)[0]!.row.offset
    console.log(String(id))`
  writeFileSync(
    join(project, 'use.ts'),
    name === 'consumer-offsets'
      ? commit
      : `import { ${factory} } from '@rowtail/${name}'
    const codec = ${factory}({ columns: { id: 'BIGINT NOT NULL' }${registry}${schema} })
    await codec.prepareEncode?.()
    const message = codec.encode({ row: { id: 9007199254740993n } })
    await codec.prepare?.([message])
    const id: bigint = codec.decode(message)[0]!.row.id
    console.log(String(id))`,
  )
  await run(
    `${tool('tsc')} --strict --skipDefaultLibCheck --module nodenext --target es2022 use.ts`,
    project,
  )
  const { stdout, stderr } = await run(
    `node use.js && node --input-type=commonjs -p "typeof require('@rowtail/${name}').${factory}"`,
    project,
  )
  equal(stdout + stderr, '9007199254740993\nfunction\n')
  doesNotMatch(
    (
      await run(
        'find node_modules -name kafkajs -o -name ink -o -name "*.node" -o -name binding.gyp',
        project,
      )
    ).stdout,
    /./,
  )
}

async function checkApp(name, spec, address) {
  const project = await install(name, [spec])
  const rowtail = (args) => `node_modules/.bin/rowtail ${args} ${name} -b ${address}`
  await run(
    `echo '{"id":9007199254740993}' | ${rowtail('produce -X compression.type=zstd')}`,
    project,
  )
  match((await run(rowtail('tail --until end'), project)).stdout, /"row":\{"id":9007199254740993\}/)
}

const [broker, registry] = await Promise.all([startBroker(), startTestRegistry()])
try {
  const packed = JSON.parse(
    (
      await run(
        `npm pack --json --ignore-scripts -w packages -w packages/formats -w apps --pack-destination ${folder}`,
      )
    ).stdout,
  )
  const tarballs = new Map(
    Object.values(packed).map(({ name, filename }) => [name, join(folder, filename)]),
  )
  const checks = [
    [
      'the app from git, as committed',
      () => checkApp('from-git', `git+${pathToFileURL(root)}`, broker.brokers[0]),
    ],
    [
      'the app from its tarball',
      () => checkApp('from-tarball', tarballs.get('rowtail'), broker.brokers[0]),
    ],
    ...consumerChecks({
      install,
      run,
      tool,
      tarballs,
      broker: broker.brokers[0],
      registry: registry.url,
    }),
    ...formats
      .filter(({ name }) => tarballs.has(`@rowtail/${name}`))
      .map(({ name }) => [`${name} on its own`, () => checkCodec(name, tarballs, registry.url)]),
    [
      `publint and attw on ${tarballs.size} tarballs`,
      () => run(`node scripts/check-tarballs.js ${[...tarballs.values()].join(' ')}`),
    ],
  ]
  const worker = async () => {
    for (let next; (next = checks.shift());) {
      const [title, check] = next
      const failure = await check().then(
        () => '',
        (error) => `\n${error.message}\n${error.stdout ?? ''}`,
      )
      if (failure) process.exitCode = 1
      console.log(`${failure ? 'FAILED' : 'ok'}: ${title}${failure}`)
    }
  }
  // An install often waits for the network, so there is one more of these than a small machine has cores.
  await Promise.all([worker(), worker(), worker()])
} finally {
  await Promise.all([broker.stop(), registry.close()])
  rmSync(folder, { recursive: true })
}
