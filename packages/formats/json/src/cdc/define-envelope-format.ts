import type {
  Change,
  ChangeOrigin,
  Columns,
  Envelope,
  Format,
  MessageEvent,
  NoticeCode,
  Row,
  RowtailError,
  Value,
} from '@rowtail/core'
import {
  codecContext,
  type CodecContext,
  imageChanges,
  markAsShielding,
  noteEvent,
  resolveOptions,
  unknownOperation,
  withPlainNumbers,
} from '@rowtail/core/internal'
import { isMostlyEnvelopes } from '../detect-json.js'
import { readSettings, writeSettings } from '../options.js'
import { readUntyped } from '../read/read-untyped.js'
import type { Reader } from '../read/reader.js'
import { CLOSE_OBJECT, type JsonScanner, OPEN_OBJECT } from '../read/scanner.js'
import {
  changelogCodec,
  type ChangelogJsonOptions,
  changelogJsonOptions,
  type Contents,
  instantOf,
} from './changelog-codec.js'
import {
  bookmark,
  compileEnvelopeReader,
  looseReader,
  readAt,
  readWord,
} from './envelope-reader.js'
import { declaredImages } from './image-reader.js'
import { NumberShield } from './number-shield.js'
import { imageMember, writeChanged, writeMembers } from './write-members.js'

/** How a member of an envelope is read: as a string, as a row of the table, or only on request. */
export type MemberKind = 'text' | 'row' | 'deferred'

/** The members that one envelope has. A deferred one is a handle for the `EnvelopeReader`. */
export type EnvelopeMembers<Members> = {
  readonly [Name in keyof Members]?: Members[Name] extends 'text'
    ? string | null
    : Members[Name] extends 'row'
      ? Row | null
      : number
}

/** What `read` works with. */
export interface EnvelopeReader {
  /** A deferred member as a string. */
  text(member: number | undefined): string | null | undefined
  /** A deferred member as plain JSON values. */
  value(member: number | undefined): Value | undefined
  /** A deferred member as a row of the table. */
  row(member: number | undefined): Row | null | undefined
  /** The members that the definition does not list, as deferred ones, by their names. */
  otherMembers(): Map<string, number>
  /** A deferred member as a row that has only the fields that are there. */
  partialRow(member: number | undefined): Row | null | undefined
  /** The declared columns that a row member left out, and that are NULL for that reason alone. */
  absentColumns(row: Row): string[]
  /** Whether a row member was written as `{}`, which declared columns hide. */
  isEmpty(row: Row): boolean
  /** The changes of an operation. A missing row is handled as in all CDC formats. */
  changes(
    operation: 'insert' | 'update' | 'delete',
    before: Row | null | undefined,
    after: Row | null | undefined,
  ): Change[]
  /** Raises a notice, if anyone listens. `flink` completes the sentence "Flink ...". */
  readonly notify:
    ((code: NoticeCode, found: string, flink?: string, fix?: string) => void) | undefined
  /** The error for a member that names no known operation. */
  unknownOperation(member: string, found: string | null | undefined): RowtailError
}

/** What `write` makes its members with. */
export interface EnvelopeWriter {
  /** A row image, or `undefined` where there is none. */
  row(image: object | null | undefined): unknown
  /** The old values of the columns that an update changed, or `undefined` if it is no update. */
  changed(before: object | null | undefined, after: object | null | undefined): unknown
}

/** A CDC format whose messages are JSON objects around row images. */
export interface EnvelopeFormatDefinition<Members> {
  readonly name: string
  /** In their usual order, which is the quickest to read. Any other member is passed over. */
  readonly members: Members
  read(members: EnvelopeMembers<Members>, reader: EnvelopeReader): Change[] | MessageEvent
  /** Whether a JSON object is one of this producer's envelopes. With it, the format is detected. */
  isEnvelope?(this: void, message: Row): boolean
  /** Where a message's changes came from. `members` are those that `metadata.members` declares. */
  origin?(this: void, members: Row, metadata: Row): ChangeOrigin
  /** Whether the producer sends no old rows unless it is set to. Then a change without one is accepted by default. */
  readonly beforeIsOptional?: boolean
  /** How to get the producer to send old rows, as a sentence without its full stop. */
  readonly missingBeforeHint: string
  readonly metadata: {
    /** The SQL type of each key. */
    readonly types: Readonly<Record<string, string>>
    /** The members that it is made from. One of the wrong kind is NULL. */
    readonly members: Columns
    /** A `bigint` for a TIMESTAMP_LTZ(3) is taken as epoch milliseconds. */
    read(members: Row): Row
  }
  /** What `encode` writes around the row of an insert, and of a delete. */
  frames(
    options: ChangelogJsonOptions,
  ): Readonly<Record<'insert' | 'delete', readonly [before: string, after: string]>>
  /** The members that `encodeEnvelope` writes. One that is `undefined` is left out. */
  write(
    envelope: Envelope,
    operation: 'insert' | 'update' | 'delete',
    writer: EnvelopeWriter,
  ): Readonly<Record<string, unknown>>
}

/** Makes a CDC format with the options, the exact values and the speed of `maxwell-json`. */
export function defineEnvelopeFormat<const Members extends Readonly<Record<string, MemberKind>>>(
  definition: EnvelopeFormatDefinition<Members>,
): Format {
  const { name, metadata, origin, isEnvelope } = definition
  const readMembers = looseReader(metadata.members)
  const metadataOf = (members: Row): Row =>
    Object.fromEntries(
      Object.entries(metadata.read(members)).map(([key, value]) => [
        key,
        metadata.types[key] === 'TIMESTAMP_LTZ(3)' ? (instantOf(value) ?? value) : value,
      ]),
    )
  const format: Format = {
    name,
    changelog: true,
    options: changelogJsonOptions,
    metadata: metadata.types,
    syntax: 'json',
    ...(isEnvelope && { detect: (sample) => isMostlyEnvelopes(sample, isEnvelope) }),
    create(given) {
      const options = resolveOptions<ChangelogJsonOptions>(name, changelogJsonOptions, given)
      const context = codecContext(name, given)
      const settings = writeSettings(context, options)
      return changelogCodec(context, options, {
        read: compileContentsReader(definition, context, options),
        metadata: (bytes) => metadataOf(readMembers(bytes)),
        origin(bytes) {
          const members = readMembers(bytes)
          return origin?.(members, metadataOf(members))
        },
        frames: definition.frames(options),
        writeEnvelope: (writer, envelope, operation, writeRow) =>
          writeMembers(
            writer,
            definition.write(envelope, operation, {
              row: (image) => imageMember(writer, writeRow, image) ?? undefined,
              changed: (before, after) =>
                before && after
                  ? () => writeChanged(writer, before, after, context.columns, settings)
                  : undefined,
            }),
          ),
      })
    },
  }
  // eslint-disable-next-line @typescript-eslint/unbound-method -- it is only marked, and not called
  markAsShielding(format.create)
  return format
}

function isEmptyObject(scanner: JsonScanner): boolean {
  if (scanner.peek() !== OPEN_OBJECT) return false
  scanner.position++
  return scanner.peek() === CLOSE_OBJECT
}

/** Where each member of an object stands that is neither listed nor NULL. */
function findOtherMembers(scanner: JsonScanner, listed: object): Map<string, number> {
  const others = new Map<string, number>()
  for (let more = scanner.open(CLOSE_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
    const name = scanner.readKey()
    const position = bookmark(scanner)
    if (position !== undefined && !Object.hasOwn(listed, name)) others.set(name, position)
  }
  return others
}

function compileContentsReader<Members extends Readonly<Record<string, MemberKind>>>(
  definition: EnvelopeFormatDefinition<Members>,
  context: CodecContext,
  options: ChangelogJsonOptions,
): Reader<Contents> {
  const images = declaredImages(context.columns, readSettings(context, options))
  const shield = new NumberShield()
  const readWhole = shield.around(images.row)
  const readPartial = shield.around(images.partial)
  // Where this message's rows stand, to look at them again.
  const places: [Row | null, number][] = []
  const readRow: Reader<Row | null> = (scanner) => {
    const { position } = scanner
    const row = readWhole(scanner)
    places.push([row, position])
    return row
  }
  const readers = { text: readWord, row: readRow, deferred: bookmark }
  const readMembers = compileEnvelopeReader<Record<string, Value | undefined>>(
    Object.fromEntries(
      Object.entries(definition.members).map(([name, kind]) => [name, readers[kind]]),
    ),
    0,
  )
  const placeOf = (row: Row): number | undefined => places.find(([read]) => read === row)?.[1]
  let current: JsonScanner
  let envelopeStart = 0
  const reader: EnvelopeReader = {
    text: (member) => readAt(current, member, readWord),
    value: (member) =>
      readAt(current, member, (scanner) => withPlainNumbers(readUntyped(scanner, 1))),
    row: (member) => readAt(current, member, readRow),
    otherMembers: () =>
      readAt(current, envelopeStart, (scanner) => findOtherMembers(scanner, definition.members))!,
    partialRow: (member) => readAt(current, member, readPartial),
    absentColumns(row) {
      const empty = context.columns?.filter(({ name }) => row[name] === null) ?? []
      const at = empty.length > 0 ? placeOf(row) : undefined
      const present = readAt(current, at, images.partial)
      return present ? empty.flatMap(({ name }) => (Object.hasOwn(present, name) ? [] : name)) : []
    },
    isEmpty: (row) => readAt(current, placeOf(row), isEmptyObject) ?? false,
    changes: imageChanges(
      context,
      options,
      definition.missingBeforeHint,
      definition.beforeIsOptional,
    ),
    notify: context.notices?.about(),
    unknownOperation: (member, found) => unknownOperation(context.format, member, found),
  }
  return (scanner) => {
    current = scanner
    envelopeStart = scanner.position
    places.length = 0
    shield.reset()
    const found = definition.read(readMembers(scanner) as EnvelopeMembers<Members>, reader)
    return Array.isArray(found)
      ? { changes: shield.restore(found) }
      : { changes: [], event: noteEvent(context, found) }
  }
}
