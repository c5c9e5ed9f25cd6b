// Damage for sound input. Most changes are small, so that a parser gets far before it meets one.
// Some repeat a part thousands of times, which finds deep recursion and work that grows too fast.

const EDGE_BYTES = [0, 1, 2, 0x7f, 0x80, 0xfe, 0xff]

// prettier-ignore
const EDGE_WORDS = [
  '0', '-1', '-0', '1e400', '1e-400', '1e999999999', '0.1', '255', '65536', '2147483647', '2147483648',
  '-2147483649', '9007199254740993', '9223372036854775808', '9'.repeat(400), 'null', 'true', 'NaN',
  '""', "''", '[]', '{}', '[null]', '{"":null}', '"__proto__"', '__proto__', 'constructor', 'toString',
  '"', "'", '`', '\\', '\\u', '"\\ud800"', '\ud800', '\0', '\n', '\r', '\ufeff', '😀', '(', ')', '[', '{', ',', ':',
  ';', '.', '*', '&', '!', '%', '<', '>', '=', '-', '--', '/*', '#', '${env:x}', ' ',
]

const EDGE_RUNS = [
  'ffffffff',
  'ffffff7f',
  '7fffffff',
  '00000000',
  'feffffff0f',
  'ffffffffffffffff7f',
  'ffffffffffffffffff01',
  'c0a907',
  'eda080',
  'efbbbf',
].map((hex) => Buffer.from(hex, 'hex'))

const REPEATS = [2, 3, 40, 600, 5000]

/** Changes a list of bytes or of words. `edge` gives a run of items that often breaks things. */
function mutateItems(random, original, { edge, donor }) {
  let items = original
  const changes = random.pick([1, 1, 1, 2, 2, 3, 8])
  for (let left = changes; left > 0; left--) {
    const start = random.below(items.length + 1)
    const end = start + random.pick([1, 1, 1, 2, 3, 4, 8, 30])
    const part = items.slice(start, end)
    const replace = (others, upTo = end) => items.slice(0, start).concat(others, items.slice(upTo))
    const fromDonor = () => {
      const from = random.below(donor.length)
      return donor.slice(from, from + 1 + random.below(part.length * 2))
    }
    const overwrite = (others) => replace(others, start + others.length)
    items = random.pick([
      () => replace([]),
      () => replace(edge(), start),
      () => overwrite(edge()),
      () => overwrite(edge()),
      () => overwrite(edge()),
      () => replace(fromDonor()),
      () => replace(fromDonor(), start),
      () => (random.oneIn(3) ? items.slice(0, start) : overwrite(edge())),
      () =>
        replace(
          Array(random.oneIn(4) ? random.pick(REPEATS) : 2)
            .fill(part)
            .flat(),
        ),
    ])()
  }
  return items
}

/** Splits into words, numbers, short quoted texts and single signs, with the spaces after each. */
function wordsOf(random, text) {
  const word = random.oneIn(2) ? /(?:"[^"\n]{0,60}"|'[^'\n]{0,60}'|\w+|[^]) */g : /(?:\w+|[^]) */g
  return text.match(word) ?? []
}

/** `others` are further sound texts, from which parts are borrowed. */
export function mutateText(random, text, others = [text]) {
  const donor = wordsOf(random, random.pick(others))
  const edge = () => [random.oneIn(3) ? (random.pick(donor) ?? '') : random.pick(EDGE_WORDS)]
  return mutateItems(random, wordsOf(random, text), { edge, donor }).join('')
}

export function mutateBytes(random, bytes, others = [bytes]) {
  const edge = () => {
    if (random.oneIn(4)) return [...random.pick(EDGE_RUNS)]
    return [random.oneIn(2) ? random.pick(EDGE_BYTES) : random.below(256)]
  }
  return Buffer.from(mutateItems(random, [...bytes], { edge, donor: [...random.pick(others)] }))
}

/** Damages a message by its words where it is mostly text, and else by its bytes. */
export function mutateMessage(random, bytes, others) {
  const textOf = (message) => Buffer.from(message).toString()
  if (random.oneIn(4) || textOf(bytes).includes('\ufffd')) return mutateBytes(random, bytes, others)
  return Buffer.from(mutateText(random, textOf(bytes), [textOf(random.pick(others))]))
}
