import { encodeUtf8, type Header } from '@rowtail/core'
import { json } from '@rowtail/json'

/** A record that has no offset yet. */
export interface DemoRecord {
  readonly topic: string
  readonly partition: number
  readonly timestamp: number
  readonly key: Uint8Array
  readonly value: Uint8Array | null
  readonly headers: Header[]
}

export const PARTITIONS = 3
export const ORDER_COLUMNS =
  'id BIGINT, item STRING, total DECIMAL(10,2), qty INT, city STRING, coupon STRING, placed_at TIMESTAMP(3)'

/** The number of the order that does not decode. */
export const BROKEN = 33
const FIRST_ID = 9007199254740993n
export const CITIES: readonly string[] = [
  'Lisbon',
  '杭州',
  'Nairobi',
  'São Paulo',
  'Kraków',
  '東京',
  'Toronto',
]
export const ITEMS: readonly (readonly [name: string, cents: number])[] = [
  ['espresso cups', 1990],
  ['龙井茶 250g', 3850],
  ['burr grinder', 12900],
  ['paper filters', 475],
  ['moka pot', 2840],
  ['kettle', 6400],
  ['milk jug', 1425],
  ['gift card 🎁', 5000],
]

const codec = json({ columns: ORDER_COLUMNS, encodeDecimalAsPlainNumber: true })

/** Varied but repeatable: the same order number always makes the same choices. */
export function scramble(number: number, salt: number): number {
  const mixed = Math.imul(number * 31 + salt + 7, 0x9e3779b1)
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 4
}

export function partitionOf(order: number): number {
  return scramble(order, 6) % PARTITIONS
}

/** The nth order of the demo. One of them was written by a producer with a decimal comma. */
export function order(number: number, timestamp: number): DemoRecord {
  const pick = <T>(choices: readonly T[], salt: number): T =>
    choices[scramble(number, salt) % choices.length]!
  const [item, cents] = pick(ITEMS, 1)
  const qty = pick([1, 1, 1, 2, 2, 3, 6], 2)
  const row = {
    id: FIRST_ID + BigInt(number),
    item,
    total: ((cents * qty) / 100).toFixed(2),
    qty,
    city: pick(CITIES, 3),
    coupon: pick([null, null, null, 'WELCOME10', ''], 4),
    placed_at: new Date(timestamp - 20 - (scramble(number, 5) % 200)),
  }
  const text = codec.encode({ row }).toString()
  const broken = number === BROKEN
  return {
    topic: 'orders',
    partition: partitionOf(number),
    timestamp,
    key: encodeUtf8(`${row.id}`),
    value: encodeUtf8(broken ? text.replace(/"total":(\d+)\.(\d+)/, '"total":"$1,$2"') : text),
    headers: [
      { key: 'app', value: encodeUtf8(broken ? 'till' : pick(['web', 'web', 'ios'], 7)) },
      { key: 'trace', value: encodeUtf8(scramble(number, 8).toString(16).padStart(7, '0')) },
    ],
  }
}
