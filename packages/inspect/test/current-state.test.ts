import { CurrentState } from '@rowtail/inspect'
import { createTable } from '@rowtail/table'
import { recordOf, utf8 } from '@rowtail/test-support'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { recordsOf } from './records.js'

function fold(format, records, primaryKey) {
  const table = createTable({ options: { format } })
  const state = new CurrentState()
  for (const record of records) state.apply(table.inspect(record), primaryKey)
  return state
}

const byId = (a, b) => a.id - b.id
const rowsOf = (state) =>
  state
    .rows()
    .map(({ changes }) => changes[0].row)
    .sort(byId)
const debezium = (op, before, after) => JSON.stringify({ op, before, after })
const canal = (type, table, data, more) =>
  JSON.stringify({ type, database: 'shop', table, data, pkNames: ['id'], ...more })

const write = fc.record({ id: fc.nat(4), n: fc.option(fc.nat(9), { freq: 3 }) })
const seeded = { seed: 1, numRuns: 100 }

/** Plays writes on a map, where a null `n` deletes. It gives each write's images, and the last rows. */
function play(writes) {
  const table = new Map()
  const images = writes.map(({ id, n }) => {
    const before = table.get(id) ?? null
    const after = n === null ? null : { id, n }
    if (after) table.set(id, after)
    else table.delete(id)
    return { id, before, after }
  })
  return { images, rows: [...table.values()].sort(byId) }
}

test.each([[['id']], [undefined]])('a changelog folds to its table, with the key %j', (key) => {
  fc.assert(
    fc.property(fc.array(write, { size: 'medium', maxLength: 30 }), (writes) => {
      const { images, rows } = play(writes)
      const messages = images.flatMap(({ before, after }) => {
        if (before) return debezium(after ? 'u' : 'd', before, after)
        return after ? debezium('c', null, after) : []
      })
      const state = fold('debezium-json', recordsOf(messages), key)
      expect(rowsOf(state)).toEqual(rows)
      expect(state.doubts()).toEqual([])
    }),
    seeded,
  )
})

test("a compacted topic folds to each key's last value, without those that a tombstone ends", () => {
  fc.assert(
    fc.property(fc.array(write, { size: 'medium', maxLength: 30 }), (writes) => {
      const { images, rows } = play(writes)
      const records = images.map(({ id, after }, offset) =>
        recordOf(after && JSON.stringify(after), { key: utf8(`k${id}`), offset: BigInt(offset) }),
      )
      expect(rowsOf(fold('json', records))).toEqual(rows)
    }),
    seeded,
  )
})

test('an update of the key leaves no row under the old one', () => {
  const messages = [debezium('c', null, { id: 1 }), debezium('u', { id: 1 }, { id: 2 })]
  expect(rowsOf(fold('debezium-json', recordsOf(messages), ['id']))).toEqual([{ id: 2 }])
})

test('without a key, a delete takes one of two equal rows', () => {
  const insert = debezium('c', null, { id: 1 })
  const messages = [insert, insert, debezium('d', { id: 1 }, null)]
  expect(rowsOf(fold('debezium-json', recordsOf(messages)))).toEqual([{ id: 1 }])
})

test('a TRUNCATE empties its own table, and no other in the topic', () => {
  const messages = [
    canal('INSERT', 'a', [{ id: 1, of: 'a' }]),
    canal('INSERT', 'b', [{ id: 1, of: 'b' }]),
    canal('TRUNCATE', 'a', null, { isDdl: true, sql: 'TRUNCATE TABLE a' }),
  ]
  expect(rowsOf(fold('canal-json', recordsOf(messages)))).toEqual([{ id: 1, of: 'b' }])
})

test('a broken record changes nothing', () => {
  const state = fold('debezium-json', recordsOf([debezium('c', null, { id: 1 }), '{"op":']), ['id'])
  expect(rowsOf(state)).toEqual([{ id: 1 }])
  expect(state.version).toBe(1)
})

test("Debezium's placeholder takes the older value, or is told where there is none", () => {
  const placeholder = '__debezium_unavailable_value'
  const messages = [
    debezium('c', null, { id: 1, body: 'long' }),
    debezium('u', null, { id: 1, body: placeholder }),
    debezium('u', null, { id: 2, body: placeholder }),
  ]
  const state = fold('debezium-json', recordsOf(messages), ['id'])
  expect(rowsOf(state).map(({ body }) => body)).toEqual(['long', placeholder])
  expect(state.doubts()).toEqual([expect.stringMatching(/body.*placeholder/)])
})
