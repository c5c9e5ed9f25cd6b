// With checksums off, damaged bytes reach the parsers. Each must refuse them before it spends time or memory.
import { expect, test } from 'vitest'
import { parseRows } from '../src/binlog/parse-event.js'
import { Transactions } from '../src/binlog/transactions.js'
import { parseStatement } from '../src/schema/parse-statement.js'
import { jsonText } from '../src/values/binary-json.js'
import { geometryText } from '../src/values/geometry.js'

const [QUERY, TABLE_MAP, WRITE_ROWS, XA_PREPARE, COMPRESSED_QUERY] = [2, 19, 23, 38, 165]
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex')
const event = (type, body) => ({ type, body, file: 'binlog.000007', offset: 120, end: 200 })

test.each([
  [QUERY, '00'],
  [TABLE_MAP, '010000000000 0000 ff'],
  [XA_PREPARE, '00 01000000 ffffff7f 00000000'],
  [COMPRESSED_QUERY, '00000000 00000000 00 0000 0000 00 81 05 ffffff'],
])('an event of type %i that is cut or damaged is refused with its position', (type, body) => {
  const take = () => new Transactions(() => true).take(event(type, hex(body)))
  expect(take).toThrow(/^binlog.000007:120: this event cannot be read/)
})

test.each([0, 1, 3])('rows of %i columns are refused for a table of two', (count) => {
  const rows = event(WRITE_ROWS, hex(`010000000000 0000 0${count} ff 00`))
  expect(() => parseRows(rows, 2, { types: hex('0303') })).toThrow(`has ${count} columns`)
})

test('a JSON array whose entries point back at it is refused', () => {
  expect(() => jsonText(hex('02 0200 0a00 020000 020000'), true)).toThrow('overlap')
})

test('a geometry with more points than bytes is refused', () => {
  expect(() => geometryText(hex('00000000 01 02000000 ffffff01'))).toThrow('more parts than bytes')
})

const parse = (sql) => parseStatement(sql, { database: 'shop', mode: {}, mariadb: false })

test('a statement that ends too soon is unreadable for its table alone', () => {
  expect(parse('ALTER TABLE t MODIFY')).toMatchObject([{ type: 'unreadable', id: ['shop', 't'] }])
})

test('a write names its tables at any depth of brackets', () => {
  const sql = `UPDATE t SET a = ${'('.repeat(50_000)}SELECT b FROM other${')'.repeat(50_000)}`
  expect(parse(sql)[0].names).toContain('other')
})
