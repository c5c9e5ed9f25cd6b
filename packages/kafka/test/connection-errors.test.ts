import { once } from 'node:events'
import { createServer } from 'node:http'
import { createServer as createSocketServer } from 'node:net'
import { freePorts, onFreePorts, startBroker } from '@rowtail/broker'
import { connect } from '@rowtail/kafka'
import { describeWith } from '@rowtail/test-support'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { collect, WHOLE } from './helpers.js'

test('nothing listens', async () => {
  const [port] = await freePorts(1)
  await expect(connect({ brokers: `PLAINTEXT://127.0.0.1:${port}` })).rejects.toMatchObject({
    code: 'CONNECTION_FAILED',
    reason: `nothing is listening at 127.0.0.1:${port}`,
  })
})

test('something else listens', async () => {
  const server = createServer().listen(0, '127.0.0.1')
  onTestFinished(() => server.close())
  await once(server, 'listening')
  await expect(connect({ brokers: `127.0.0.1:${server.address().port}` })).rejects.toThrow(
    'not a Kafka broker',
  )
})

test('connecting to a silent port can be aborted', async () => {
  const abort = new AbortController()
  const server = createSocketServer((socket) => (socket.resume(), abort.abort())).listen(
    0,
    '127.0.0.1',
  )
  onTestFinished(() => server.close())
  await once(server, 'listening')
  const brokers = `127.0.0.1:${server.address().port}`
  // Only the signal can end the wait.
  const properties = {
    'socket.connection.setup.timeout.ms': '3600000',
    'request.timeout.ms': '3600000',
  }
  await expect(connect({ brokers, properties, signal: abort.signal })).rejects.toThrow(
    'connecting was aborted',
  )
})

test.each([
  [{ brokers: 'a b:1' }, "is not a broker's address"],
  [{ brokers: '<yourKafkaBrokers>' }, 'placeholder'],
  [
    { brokers: '127.0.0.1:1', properties: { 'isolation.level': 'read_commited' } },
    "Did you mean 'read_committed'?",
  ],
])('%o is refused before any connection', async (options, message) => {
  await expect(connect(options)).rejects.toMatchObject({
    code: 'INVALID_OPTION',
    message: expect.stringContaining(message),
  })
})

describeWith(['java', 'mvn'], 'a real broker that wants more than it is given', () => {
  let broker, tls, sasl, hidden, nowhere
  function startOn(ports) {
    ;[tls, sasl, hidden, nowhere] = ports.map((port) => `127.0.0.1:${port}`)
    return startBroker({
      config: (usual) => ({
        listeners: `${usual.listeners},SSL://${tls},SASL://${sasl},HIDDEN://${hidden}`,
        'advertised.listeners': `${usual['advertised.listeners']},SSL://${tls},SASL://${sasl},HIDDEN://${nowhere}`,
        'listener.security.protocol.map':
          'PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SSL:SSL,SASL:SASL_PLAINTEXT,HIDDEN:PLAINTEXT',
        'sasl.enabled.mechanisms': 'PLAIN',
        'listener.name.sasl.plain.sasl.jaas.config':
          'org.apache.kafka.common.security.plain.PlainLoginModule required;',
      }),
    })
  }
  beforeAll(async () => {
    broker = await onFreePorts(4, startOn)
  })
  afterAll(() => broker?.stop())

  test('TLS', () => expect(connect({ brokers: tls })).rejects.toThrow('probably needs TLS'))

  test('SASL', () => expect(connect({ brokers: sasl })).rejects.toThrow('probably needs SASL'))

  test('an advertised address that cannot be reached', async () => {
    const [direct, cluster] = [
      await connect({ brokers: broker.brokers }),
      await connect({ brokers: hidden }),
    ]
    onTestFinished(() => Promise.all([direct.close(), cluster.close()]))
    await direct.createTopic('orders')
    await expect(collect(cluster, { topics: ['orders'], ...WHOLE }).done).rejects.toThrow(
      new RegExp(`advertises an address that fails.*${nowhere}.*advertised.listeners`),
    )
  })
})
