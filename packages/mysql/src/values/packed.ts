// MySQL's stored forms of decimals and times, as the text that SELECT gives.

const BYTES_FOR_DIGITS = [0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
const TWO = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'))

/** Nine digits stand in four bytes, and those that are left over stand furthest from the point. */
export function decimalLayout(
  precision: number,
  scale: number,
): { size: number; read(this: void, bytes: Buffer, at: number): string } {
  const groups = (digits: number): number[] =>
    [digits % 9, ...Array<number>(Math.floor(digits / 9)).fill(9)].filter(Boolean)
  const whole = groups(precision - scale)
  const all = [...whole, ...groups(scale).reverse()]
  return {
    size: all.reduce((sum, digits) => sum + BYTES_FOR_DIGITS[digits]!, 0),
    read(bytes, start) {
      const mask = bytes[start]! & 0x80 ? 0 : 0xff
      let [text, at] = ['', start]
      for (let index = 0; index < all.length; index++) {
        let group = 0
        for (const end = at + BYTES_FOR_DIGITS[all[index]!]!; at < end; at++)
          group = group * 256 + (bytes[at]! ^ mask ^ (at === start ? 0x80 : 0))
        if (index === whole.length) text = `${text || '0'}.`
        if (text !== '') text += String(group).padStart(all[index]!, '0')
        else if (group > 0) text = String(group)
      }
      return mask && /[1-9]/.test(text) ? `-${text}` : text || '0'
    },
  }
}

export function dateText(year: number, month: number, day: number): string {
  return `${TWO[(year / 100) | 0]}${TWO[year % 100]}-${TWO[month]}-${TWO[day]}`
}

export function fractionText(micros: number, digits: number): string {
  return digits === 0 ? '' : `.${String(1e6 + micros).slice(1, 1 + digits)}`
}

/** Hours, minutes and seconds in 10, 6 and 6 bits. */
export function clockText(bits: number): string {
  return `${TWO[bits >> 12] ?? bits >> 12}:${TWO[(bits >> 6) & 63]}:${TWO[bits & 63]}`
}

/** A year and month as one number, a day in 5 bits and a clock in 17. */
export function dateTimeText(bits: number): string {
  const date = Math.floor(bits / 2 ** 17)
  return `${dateText(((date >> 5) / 13) | 0, (date >> 5) % 13, date & 31)} ${clockText(bits % 2 ** 17)}`
}
