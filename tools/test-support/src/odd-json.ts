import fc from 'fast-check'

const list = (text: string): fc.Arbitrary<string> => fc.constantFrom(...text.split('¦'))

const space = fc.oneof({ weight: 9, arbitrary: fc.constant('') }, list(' ¦  ¦\n\t¦\r\n'))
const piece = list(
  String.raw`a¦X¦sale¦SALE¦s\u0061le¦\u0053AL\u0045¦4821¦kid¦\u212Aid¦${'\u212a'}id¦sk${'\u0130'}¦é¦É¦中文¦\u4e2d\u6587¦😀¦\ud83d\ude00¦\ud83d¦\n¦\u000a¦\"¦\\¦\/¦/¦\u007f¦${'\x7f¦\x01¦\x85¦\u2028¦\u2014¦\u202e¦\ufffd'}¦ ¦,¦}¦true¦100`,
)
const text = fc.array(piece, { maxLength: 3 }).map((pieces) => `"${pieces.join('')}"`)
const digits = (most: number): fc.Arbitrary<string> =>
  fc.string({ unit: list('0¦0¦1¦5¦9'), minLength: 1, maxLength: most })
const number = fc.oneof(
  list(
    '0¦-0¦0.0¦-0.0¦-0.00¦100¦1e2¦4821¦4.821e3¦48.21E+2¦9007199254740993¦-9223372036854775808¦9223372036854775808¦0.000001¦0.0000001¦1e21¦1e400¦0.30000000000000004',
  ),
  fc
    .tuple(
      list('¦¦-'),
      digits(22).map((own) => own.replace(/^0+(?=.)/, '')),
      fc.option(digits(18), { freq: 2 }),
    )
    .map(([sign, whole, fraction]) => `${sign}${whole}${fraction === null ? '' : `.${fraction}`}`),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
)
const key = fc.oneof(
  {
    weight: 6,
    arbitrary: list(String.raw`a¦b¦name¦n\u0061me¦city¦7¦2¦__proto__¦¦a_long_name_for_a_key`).map(
      (name) => `"${name}"`,
    ),
  },
  text,
)
const spaced = (inner: fc.Arbitrary<string>): fc.Arbitrary<string> =>
  fc.tuple(space, inner, space).map((parts) => parts.join(''))

const { object } = fc.letrec<Record<'value' | 'object', string>>((tie) => ({
  value: spaced(
    fc.oneof(
      { maxDepth: 3 },
      text,
      text,
      number,
      number,
      list('true¦false¦null'),
      tie('object'),
      fc.array(tie('value'), { maxLength: 3 }).map((items) => `[${items.join()}]`),
    ),
  ),
  object: fc
    .tuple(fc.array(fc.tuple(spaced(key), tie('value')), { maxLength: 4 }), space)
    .map(([members, last]) => `{${members.map((member) => member.join(':')).join()}${last}}`),
}))

/** JSON objects with escapes, odd spacing, repeated keys and big numbers. One in three has a byte changed, or is cut. */
export const oddJson: fc.Arbitrary<Buffer> = fc.noBias(
  fc
    .tuple(
      object,
      space,
      fc.nat(8),
      fc.nat(),
      fc.constantFrom(0, 0x22, 0x2c, 0x2e, 0x30, 0x5c, 0x65, 0x7d, 0x80, 0xc3, 0xed, 0xff),
    )
    .map(([own, last, fate, at, byte]) => {
      const bytes = Buffer.from(own + last)
      if (fate < 2) bytes[at % bytes.length] = byte
      return fate === 2 ? bytes.subarray(0, 1 + (at % bytes.length)) : bytes
    }),
)
