import type { Row } from '@rowtail/core'

export const EVENT_COLUMNS: string =
  'id BIGINT, type STRING, `at` STRING, seq INT, customer ROW<id BIGINT, name STRING, email STRING, city STRING, vip BOOLEAN>, ' +
  'items ARRAY<ROW<sku STRING, title STRING, qty INT, price DOUBLE>>, total DOUBLE, coupon STRING, tags ARRAY<STRING>, ' +
  'device ROW<os STRING, version STRING, ip STRING>, trace STRING'

/** The one coupon that a single event has. */
export const RARE_COUPON = 'GOLDEN-TICKET'

const NAMES = ['Ada Lindqvist', 'José Álvarez', '王小明', 'Priya Raman', 'Tom Baker', 'Zoë Müller']
const CITIES = ['Oslo', 'São Paulo', '上海', 'Chennai', 'Leeds', 'Zürich', 'Austin']
const TITLES = [
  'Steel kettle',
  'Desk lamp "Nord"',
  'Wool socks',
  'Café grinder',
  'USB-C cable, 2 m',
]

/** The nth of a run of orders, each about 600 bytes of JSON. */
export function makeEvent(n: number, rare: boolean): Row {
  let state = Math.imul(n + 1, 0x9e3779b1)
  const below = (bound: number): number => {
    state = Math.imul(state ^ (state >>> 15), 0x85ebca6b) + 0x6d2b79f5
    return (state >>> 4) % bound
  }
  const pick = (list: readonly string[]): string => list[below(list.length)]!
  const longId = (): bigint =>
    1_700_000_000_000_000_000n + BigInt(below(2 ** 28)) * BigInt(below(2 ** 28))
  const items = Array.from({ length: 1 + below(4) }, () => ({
    sku: `SKU-${below(90_000) + 10_000}`,
    title: pick(TITLES),
    qty: 1 + below(5),
    price: below(20_000) / 100,
  }))
  return {
    id: longId(),
    type: pick(['order.created', 'order.paid', 'order.shipped']),
    at: new Date(1.7e12 + n * 37).toISOString(),
    seq: n,
    customer: {
      id: longId(),
      name: pick(NAMES),
      email: `user${below(1e6)}@example.com`,
      city: pick(CITIES),
      vip: below(9) === 0,
    },
    items,
    total: Math.round(items.reduce((sum, { qty, price }) => sum + qty * price * 100, 0)) / 100,
    coupon: rare ? RARE_COUPON : below(5) === 0 ? `SAVE${below(50)}` : null,
    tags: ['web', 'gift', 'eu', 'express'].slice(below(3)),
    device: {
      os: pick(['ios', 'android', 'linux']),
      version: `${below(18)}.${below(9)}`,
      ip: `198.51.100.${below(255)}`,
    },
    trace: Array.from({ length: 4 }, () =>
      below(2 ** 28)
        .toString(16)
        .padStart(8, '0'),
    ).join(''),
  }
}
