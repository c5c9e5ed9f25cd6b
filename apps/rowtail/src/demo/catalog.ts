import { encodeUtf8 } from '@rowtail/core'
import { CITIES, type DemoRecord, ITEMS, scramble } from './orders.js'

const PRODUCTS = 2000

/** One record of some 600 kB, nested five deep. */
export function catalog(timestamp: number): DemoRecord {
  const products = Array.from({ length: PRODUCTS }, (_, number) => {
    const [name, cents] = ITEMS[number % ITEMS.length]!
    const stock = [1, 2, 3].map((salt) => ({
      warehouse: {
        city: CITIES[scramble(number, salt) % CITIES.length],
        aisle: scramble(number, salt + 3) % 40,
      },
      units: scramble(number, salt + 6) % 500,
    }))
    const recall =
      number === 1234 ? { reason: 'the lid may crack when hot', since: '2024-02-12' } : null
    return {
      sku: `SKU-${10_000 + number}`,
      name,
      price: { cents, currency: 'EUR' },
      tags: ['kitchen', 'coffee'],
      stock,
      recall,
    }
  })
  const value = JSON.stringify({
    edition: 'spring',
    publisher: { team: 'catalog', version: 7 },
    products,
  })
  return {
    topic: 'catalog',
    partition: 0,
    timestamp,
    key: encodeUtf8('spring'),
    value: encodeUtf8(value),
    headers: [],
  }
}
