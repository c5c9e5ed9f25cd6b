// prettier-ignore
const TIMES = [['d', 86_400_000], ['h', 3_600_000], ['min', 60_000], ['s', 1000], ['ms', 1]] as const
// prettier-ignore
const SIZES = [['TiB', 2 ** 40], ['GiB', 2 ** 30], ['MiB', 2 ** 20], ['KiB', 2 ** 10], ['bytes', 1]] as const

/** `5 min ago`, rounded down. A producer's clock may be ahead. */
export function ageText(millis: number): string {
  const [unit, size] = TIMES.find(([, size]) => Math.abs(millis) >= size && size > 1) ?? []
  if (size === undefined) return 'now'
  const amount = `${Math.floor(Math.abs(millis) / size)} ${unit}`
  return millis < 0 ? `in ${amount}` : `${amount} ago`
}

/** A setting's milliseconds or bytes in the largest unit that holds them exactly. */
export function amountText(amount: bigint, of: 'time' | 'size'): string {
  const units: readonly (readonly [string, number])[] = of === 'time' ? TIMES : SIZES
  const [unit, size] =
    units.find(([, size]) => amount >= size && amount % BigInt(size) === 0n) ?? units.at(-1)!
  return `${amount / BigInt(size)} ${unit}`
}
