import { createHash } from 'node:crypto'
import { sharedBroker } from '@rowtail/broker'
import { describeWith } from '@rowtail/test-support'
import { beforeAll, expect, test } from 'vitest'
import { kcat, rowtail, scratchFile } from './run.js'

const noise = (n) => createHash('sha512').update(`${n}`).digest('base64')
// Enough for the addons to load, with a record that spans blocks and one that does not shrink.
const lines = Array.from({ length: 8000 }, (_, n) => {
  const note =
    n === 7000
      ? Array.from({ length: 1500 }, (_, at) => noise(at)).join('')
      : `${noise(n % 50)} é${n}`
  return `${JSON.stringify({ n, note })}\n`
}).join('')

describeWith(['java', 'mvn', 'kcat'], 'compression, with and without native code', () => {
  let broker
  beforeAll(async () => {
    broker = await sharedBroker()
  })

  for (const addons of [true, false])
    test.each(['lz4', 'snappy'])(`%s agrees with librdkafka, addons ${addons}`, (codec) => {
      const [address, file] = [broker.brokers[0], scratchFile('rows.jsonl', lines)]
      const [ours, theirs] = ['ours', 'theirs'].map(
        (side) => `compression-${side}-${codec}-${addons}`,
      )
      const probe = scratchFile(
        'probe.cjs',
        "process.on('exit', () => console.error(Object.keys(require.cache).filter((path) => path.endsWith('.node')).join()))",
      )
      const env = {
        ...process.env,
        NODE_OPTIONS: `--require ${probe}${addons ? '' : ' --no-addons'}`,
      }
      const run = (...args) => {
        const { status, stdout, stderr } = rowtail([...args, '-b', address], { env })
        expect(status, stderr).toBe(0)
        expect(new RegExp(`${codec}[^/]*\\.node`).test(stderr)).toBe(addons)
        return stdout
      }
      run('produce', ours, '--file', file, '-X', `compression.type=${codec}`)
      expect(
        kcat(address, [
          '-C',
          '-e',
          '-q',
          '-X',
          'check.crcs=true',
          '-X',
          'fetch.wait.max.ms=10',
          '-t',
          ours,
        ]) === lines,
      ).toBe(true)
      kcat(address, ['-P', '-z', codec, '-t', theirs, '-l', file])
      for (const topic of [ours, theirs])
        expect(
          run('tail', topic, '--from', 'earliest', '--until', 'end', '--output', 'row') === lines,
        ).toBe(true)
    })
})
