import { fromKafkaJs, metadataExtractor, toKafkaRecord } from '@rowtail/metadata'
import { utf8 } from '@rowtail/test-support'
import { expect, test } from 'vitest'

const place = { topic: 't', partition: 1 }
const bytes = { key: utf8('k'), value: utf8('abcd') }
const [a, b] = [utf8('a'), utf8('é')]
const shapes = {
  '@platformatic/kafka': {
    ...place,
    ...bytes,
    offset: 7n,
    timestamp: 5n,
    headers: new Map([
      [utf8('key'), a],
      [utf8('key'), b],
    ]),
  },
  'node-rdkafka': {
    ...place,
    ...bytes,
    key: 'k',
    size: 4,
    offset: 7,
    timestamp: 5,
    headers: [{ key: a }, { key: 'é' }],
  },
  "Confluent's client": {
    ...place,
    message: { ...bytes, offset: '7', timestamp: '5', attributes: 0, headers: { key: [a, b] } },
  },
  Lambda: {
    ...place,
    key: 'aw==',
    value: 'YWJjZA==',
    offset: 7,
    timestamp: 5,
    timestampType: 'CREATE_TIME',
    headers: [{ key: [97] }, { key: [-61, 169] }],
  },
}
const hex = (value) =>
  JSON.stringify(value, (_, item) =>
    item?.type === 'Buffer' ? { ...item.data } : typeof item === 'bigint' ? `${item}n` : item,
  )

test.each(Object.entries(shapes))('a message from %s is read whole', (_, message) => {
  const headers = [
    { key: 'key', value: a },
    { key: 'key', value: b },
  ]
  const expected = {
    ...place,
    offset: 7n,
    timestamp: 5,
    timestampType: 'CreateTime',
    leaderEpoch: null,
    ...bytes,
    headers,
  }
  expect(hex(toKafkaRecord(message))).toBe(hex(expected))
  expect(hex(fromKafkaJs(message))).toBe(hex(expected))
  expect(hex(metadataExtractor('header-list')(message))).toBe(hex(headers))
  expect(metadataExtractor('timestamp-type')(message)).toBe('CreateTime')
})

test.each([
  [null, 'expected a message'],
  [{ eventSource: 'aws:kafka', records: { 't-1': [shapes.Lambda] } }, 'a whole event'],
  [{ ...place, value: utf8('x') }, 'an offset'],
  [{ ...place, offset: 2 ** 60 }, 'an offset'],
  [{ ...shapes['@platformatic/kafka'], value: { parsed: true } }, 'deserializers'],
  [{ ...shapes.Lambda, value: '{"id":1}' }, 'base64'],
  [{ ...shapes.Lambda, timestampType: 0 }, 'a timestamp type'],
  [{ ...shapes['node-rdkafka'], headers: [['key', a]] }, 'a header'],
])('%o is refused', (message, words) => expect(() => toKafkaRecord(message)).toThrow(words))
