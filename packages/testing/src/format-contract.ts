import { deepStrictEqual, ok, throws } from 'node:assert'
import {
  type Codec,
  type Column,
  type Columns,
  type DecodedMessage,
  defineFormat,
  type Format,
  type FormatDefinition,
  limits,
  type Notice,
  parseColumns,
  RowtailError,
} from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import { type Random, seededRandom } from './random.js'
import { seededRows } from './seeded-rows.js'

/** What to try a format on. It needs `columns`, `messages` or both. */
export interface FormatContractOptions {
  /** A table whose every row the format holds exactly. Its rows are made up, written and read back. */
  readonly columns?: Columns
  /** Messages that decode with no columns, for a format that does not write. */
  readonly messages?: readonly Uint8Array[]
  /** The format's own options. */
  readonly options?: object
  /** Default: 1. */
  readonly seed?: number
  /** How many rows are made up. Damaged messages are tried in proportion. Default: 300. */
  readonly count?: number
}

/** One test, for any test runner. It rejects if the format breaks the contract. */
export interface ContractCheck {
  readonly name: string
  run(this: void): Promise<void>
}

type Draw = Required<Pick<FormatContractOptions, 'seed' | 'count'>>
type Checks = Readonly<Record<string, () => Promise<void>>>
type Create = (columns: Columns | undefined, onNotice?: (notice: Notice) => void) => Promise<Codec>

/** The notices for values that Flink itself cannot write and read back. */
const FLINK_LOSES: readonly string[] = [
  'EMPTY_AS_NULL',
  'PRECISION_KEPT',
  'LOGICAL_TYPE',
  'UNSET_FIELD',
]
const ODD_NAMES = ['__proto__', 'constructor', 'a"]);throw 1//\u2028`']
const INSERTS = ['"', '\\', '[[[[', '{', 'e999999999', 'null', ',', '\xfe\xff\xff\xff\x0f'].map(
  (text) => Buffer.from(text, 'latin1'),
)

/** The checks that each of Rowtail's own formats passes. */
export function formatContract<Options>(
  given: Format | FormatDefinition<Options>,
  { columns, messages, options, seed = 1, count = 300 }: FormatContractOptions,
): ContractCheck[] {
  if (columns === undefined && !messages?.length)
    throw wrongCall('the contract needs columns or messages to try')
  const format = 'create' in given ? given : defineFormat(given)
  const create: Create = async (declared, onNotice) => {
    const codec = format.create({ ...options, columns: declared, onNotice })
    if (declared) await codec.prepareEncode?.()
    return codec
  }
  const written = async (): Promise<[Codec, Uint8Array[]]> => {
    const codec = await create(columns)
    return [
      codec,
      seededRows(columns!, { seed, count }).flatMap((row) => codec.encode({ row }) ?? []),
    ]
  }
  const sampled = async (): Promise<[Codec, Uint8Array[]]> => {
    const codec = await create(undefined)
    await codec.prepare?.(messages!)
    return [codec, messages!.map((bytes) => Buffer.from(bytes))]
  }
  const checks: Checks = {
    ...(columns !== undefined && {
      ...writingChecks(create, columns, { seed, count }),
      ...readingChecks('written', written, { seed, count }),
    }),
    ...(messages?.length && readingChecks('given', sampled, { seed, count })),
  }
  return Object.entries(checks).map(([name, run]) => ({ name, run }))
}

function writingChecks(create: Create, columns: Columns, draw: Draw): Checks {
  const rows = seededRows(columns, draw)
  const [{ name: first, type }] = parseColumns(columns) as [Column]
  return {
    async 'rows come back as they went in, and raise no notice'() {
      const notices: Notice[] = []
      const codec = await create(columns, (notice) => notices.push(notice))
      // Every message is written first, so that one which reuses another's memory shows.
      const messages = rows.map((row) => codec.encode({ row }))
      for (const [index, bytes] of messages.entries()) {
        ok(bytes === null || Buffer.isBuffer(bytes), 'a message is a Buffer')
        deepStrictEqual(codec.decode(bytes), [{ kind: '+I', row: rows[index] }])
        deepStrictEqual(codec.decodeMessage(bytes).changes, [{ kind: '+I', row: rows[index] }])
      }
      deepStrictEqual(
        notices.filter(({ code }) => !FLINK_LOSES.includes(code)),
        [],
      )
    },
    async 'a value of the wrong kind is refused by name'() {
      const codec = await create(columns)
      for (const { name } of parseColumns(columns))
        throws(() => codec.encode({ row: { ...rows[0], [name]: () => {} } }), {
          code: 'INVALID_VALUE',
          column: name,
        })
    },
    async 'a name is data, whatever it looks like'() {
      const value = rows.find((row) => row[first] !== null)![first]
      for (const name of ODD_NAMES) {
        const codec = await create([{ name, type }])
        const row = Object.fromEntries([[name, value]])
        deepStrictEqual(codec.decode(codec.encode({ row }))[0]?.row, row)
      }
    },
  }
}

function readingChecks(
  kind: string,
  sample: () => Promise<[Codec, Uint8Array[]]>,
  { seed, count }: Draw,
): Checks {
  const contents = ({ changes, metadata }: DecodedMessage): unknown => [changes, { ...metadata }]
  return {
    async [`nothing that is read shares memory with a ${kind} message`]() {
      const [codec, messages] = await sample()
      const expected = messages.map((bytes) => contents(codec.decodeMessage(Buffer.from(bytes))))
      const decoded = messages.map((bytes) => codec.decodeMessage(bytes))
      for (const bytes of messages) bytes.fill(0)
      deepStrictEqual(decoded.map(contents), expected)
    },
    async [`a ${kind} message may be a view into a larger buffer`]() {
      const [codec, messages] = await sample()
      for (const bytes of messages)
        deepStrictEqual(
          codec.decode(Uint8Array.from([49, ...bytes, 49]).subarray(1, -1)),
          codec.decode(bytes),
        )
    },
    async [`damage to a ${kind} message gives rows or a RowtailError, and does not harm the next`]() {
      const [codec, messages] = await sample()
      const random = seededRandom(seed)
      for (let run = 0; run < (count * 5) / 3; run++) {
        const bytes = random.pick(messages)
        const expected = codec.decode(bytes)
        try {
          contents(codec.decodeMessage(damage(bytes, random)))
        } catch (error) {
          if (!(error instanceof RowtailError)) throw error
        }
        deepStrictEqual(codec.decode(bytes), expected)
      }
    },
    async [`beside ${kind} messages, a tombstone is an event, and 64 MiB is the limit`]() {
      const [codec] = await sample()
      deepStrictEqual(codec.decodeMessage(null).event, { type: 'tombstone' })
      throws(() => codec.decode(Buffer.alloc(limits.messageBytes + 1)), {
        code: 'LIMIT_EXCEEDED',
        message: /64 MiB/,
      })
    },
  }
}

function damage(bytes: Uint8Array, random: Random): Uint8Array {
  let result = bytes
  for (let edits = random.integer(1, 3); edits > 0; edits--) {
    const at = random.integer(0, result.length)
    const insert = random.chance(0.4)
      ? Uint8Array.from(random.list(3, () => random.integer(0, 255)))
      : random.pick(INSERTS)
    result = Buffer.concat([
      result.subarray(0, at),
      insert,
      result.subarray(at + random.integer(0, 3)),
    ])
  }
  return result
}
