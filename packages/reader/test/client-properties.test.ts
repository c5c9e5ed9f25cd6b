import { expect, test } from 'vitest'
import { clientProperties, registryProperties } from '../src/options/client-properties.js'

test("librdkafka's spellings become the Java client's, and the registry's settings stand apart", () => {
  const property = {
    'metadata.broker.list': 'a:1',
    'compression.codec': 'lz4',
    'auto.offset.reset': 'smallest',
    'schema.registry.url': 'http://registry',
    'basic.auth.user.info': 'ada:x',
  }
  expect(clientProperties({ property }, () => {})).toEqual({
    'bootstrap.servers': 'a:1',
    'compression.type': 'lz4',
    'auto.offset.reset': 'earliest',
  })
  expect(clientProperties({ property, brokers: 'b:2' }, () => {})['bootstrap.servers']).toBe('b:2')
  expect(registryProperties({ property })).toEqual({
    url: 'http://registry',
    'properties.basic.auth.user.info': 'ada:x',
  })
})
