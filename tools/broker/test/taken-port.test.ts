import { Server } from 'node:net'
import {
  freePorts,
  startBroker,
  startKdc,
  startProxiedBroker,
  startTestDatabase,
} from '@rowtail/broker'
import { DATABASES, plainKafkajs, testWith } from '@rowtail/test-support'
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { expect, onTestFinished, test, vi } from 'vitest'

/**
 * A free port is found by listening on it and closing it again. This keeps the next such listener
 * open, so the server really finds its port taken. The result gives that port.
 */
function takeNextFreePort() {
  let listener
  const close = vi.spyOn(Server.prototype, 'close').mockImplementationOnce(function () {
    listener = close.mock.contexts[0]
    process.nextTick(() => listener.emit('close'))
    return listener
  })
  onTestFinished(() => {
    close.mockRestore()
    listener.close()
  })
  return () => listener.address().port
}

async function nodesOf(addresses) {
  const admin = plainKafkajs(addresses).admin()
  await admin.connect()
  const { brokers } = await admin.describeCluster().finally(() => admin.disconnect())
  return brokers.map(({ host, port }) => `${host}:${port}`)
}

test('a port that is listened on is not given as free', async () => {
  const takenPort = takeNextFreePort()
  const [first] = await freePorts(1)
  expect(first).toBe(takenPort())
  expect(await freePorts(200)).not.toContain(first)
})

testWith(['java', 'mvn'], 'Kafka starts again on other ports', async () => {
  const takenPort = takeNextFreePort()
  const tried = []
  const broker = await startBroker({
    config(usual) {
      tried.push(usual['advertised.listeners'])
      return usual
    },
  })
  onTestFinished(() => broker.stop())
  expect(tried).toEqual([`PLAINTEXT://127.0.0.1:${takenPort()}`, `PLAINTEXT://${broker.brokers}`])
  expect(await nodesOf(broker.brokers)).toEqual(broker.brokers)
})

testWith(
  ['java', 'mvn'],
  'Kafka starts again when the port behind its proxy is taken',
  async () => {
    takeNextFreePort()
    const broker = await startProxiedBroker()
    onTestFinished(() => broker.stop())
    expect(await nodesOf(broker.proxies)).toEqual(broker.proxies)
  },
)

for (const [kind, needs] of DATABASES)
  testWith(needs, `${kind} starts again on another port`, async () => {
    const takenPort = takeNextFreePort()
    const database = await startTestDatabase(kind)
    onTestFinished(() => database.stop())
    expect(database.port).not.toBe(takenPort())
    expect(await database.sql('SELECT @@port AS port')).toEqual([{ port: `${database.port}` }])
  })

testWith(['krb5kdc', 'kinit'], 'a KDC starts again on another port', async () => {
  const takenPort = takeNextFreePort()
  const kdc = await startKdc()
  onTestFinished(() => kdc.stop())
  expect(readFileSync(kdc.config, 'utf8')).not.toContain(`127.0.0.1:${takenPort()}`)
  const env = { ...process.env, KRB5_CONFIG: kdc.config, KRB5CCNAME: `${kdc.config}.cache` }
  execFileSync('kinit', ['-k', '-t', kdc.addPrincipal('ada'), 'ada'], { env })
  expect(execFileSync('klist', { env, encoding: 'utf8' })).toContain(`ada@${kdc.realm}`)
})
