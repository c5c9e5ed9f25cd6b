import { formats } from '@rowtail/table'
import { caught, propertyRuns } from '@rowtail/test-support'
import { formatContract, seededRows, startTestRegistry } from '@rowtail/testing'
import { afterAll, describe, expect, test } from 'vitest'
import { envelopeProfile, profiles, samples } from './profiles.js'

const count = propertyRuns(300)
const registry = await startTestRegistry()
afterAll(() => registry.close())

describe.each(formats.filter(({ name }) => name in samples))('$name', (format) => {
  for (const { name, run } of formatContract(format, {
    messages: [Buffer.from(samples[format.name], 'hex')],
  }))
    test(name, run)
})

// The values of __consumer_offsets need their keys, and are tested on a broker's own records.
describe.each(formats.filter(({ name }) => !(name in samples) && name !== 'consumer-offsets'))(
  '$name',
  (format) => {
    const registryOptions = 'url' in format.options && { url: registry.url, subject: format.name }
    const build = (options) => format.create({ ...registryOptions, ...options })
    async function create(options) {
      const codec = build(options)
      await codec.prepareEncode?.()
      await codec.prepareEncodeEnvelope?.()
      return codec
    }

    describe.each(profiles[format.name].map((profile, index) => [index, ...profile]))(
      'table %i',
      (seed, columns, options) => {
        const given = { ...registryOptions, ...options }
        for (const { name, run } of formatContract(format, {
          columns,
          options: given,
          seed,
          count,
        }))
          // A .proto file cannot hold those names.
          if (format.name !== 'protobuf' || !name.startsWith('a name is data')) test(name, run)

        // Bare Avro cannot be read without its columns.
        if (format.name === 'avro') return
        test('its messages pass without columns too', async () => {
          const codec = await create({ columns, ...options })
          const messages = seededRows(columns, { seed, count: count / 3 }).flatMap(
            (row) => codec.encode({ row }) ?? [],
          )
          for (const { run } of formatContract(format, { messages, options: given, seed, count }))
            await run()
        })
      },
    )

    if (format.changelog && format.name !== 'debezium-cloudevents') {
      const { columns, options } = envelopeProfile
      test.each(options[format.name] ?? [{}])(
        "the producer's own envelopes come back, with %o",
        async (more) => {
          const codec = build({ columns, ...more })
          await codec.prepareEncodeEnvelope?.()
          const rows = seededRows(columns, { count: propertyRuns(200) })
          for (const [index, before] of rows.slice(1).entries()) {
            const after = { ...before, note: rows[index].note, money: rows[index].money }
            const origin = { database: 'shop', table: 'items', timestamp: 1709296200000 }
            const read = (images) =>
              codec.decodeMessage(codec.encodeEnvelope({ ...origin, ...images }))
            expect(read({ after, snapshot: index % 2 === 0 }).changes).toEqual([
              { kind: '+I', row: after },
            ])
            expect(read({ before }).changes).toEqual([{ kind: '-D', row: before }])
            const { changes, metadata } = read({ before, after })
            expect(changes).toEqual([
              { kind: '-U', row: before },
              { kind: '+U', row: after },
            ])
            expect(Object.keys(metadata)).toEqual(Object.keys(format.metadata))
            expect(metadata['ingestion-timestamp']).toMatch(/^2024-03-01T12:30:00\.0+Z$/)
          }
        },
      )
    }

    test("each option is Flink's key in camelCase, and a typo of either gets a suggestion", () => {
      for (const [name, { key }] of Object.entries(format.options)) {
        expect(name).toBe(key.replace(/[-._](.)/g, (_, letter) => letter.toUpperCase()))
        for (const spelling of [name, `${format.name}.${key}`]) {
          expect(() => build({ [`${spelling}x`]: 'true' })).toThrow(`Did you mean '${spelling}'?`)
          expect(caught(() => build({ [spelling]: 1.5 }))).toMatchObject({
            code: 'INVALID_OPTION',
            option: spelling,
          })
        }
      }
    })
  },
)
