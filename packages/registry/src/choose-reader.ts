// Apicurio has global ids and content ids, and a message with its id before the datum does not say which it holds.
// Where the registry has another schema under each, both are tried on the bytes. If only one explains a message
// to its last byte, that one reads it. If both do or neither does, a notice says that the choice is a guess.
// Each message is judged alone, so that its row does not depend on where a read began.
import { type RegisteredSchema, RowtailError } from '@rowtail/core'
import type { NoticeQueue, SchemaId } from '@rowtail/core/internal'
import {
  describeWrongType,
  type FramedDialect,
  type FramedProbe,
  type FramedReader,
} from './dialect.js'
import { detailsOf, type IdKind } from './schema-details.js'

const KIND_NAMES: Record<IdKind, string> = { globalId: 'global id', contentId: 'content id' }

interface Candidate {
  readonly kind: IdKind
  readonly read: FramedReader
  readonly explains: FramedProbe
}

const otherKind = (kind: IdKind): IdKind => (kind === 'globalId' ? 'contentId' : 'globalId')

/** The reader for the messages that have an id, for which the registry gave `found`. */
export function chooseReader(
  dialect: FramedDialect,
  found: RegisteredSchema,
  id: SchemaId,
  notices: NoticeQueue | undefined,
): FramedReader {
  function compile(registered: RegisteredSchema): FramedReader {
    if (registered.type !== dialect.type) {
      const reason = `schema ${id} is ${describeWrongType(registered.type, dialect.type)}`
      throw new RowtailError('INVALID_SCHEMA', reason, { position: 1 })
    }
    return dialect.compileReader(registered, (name) => ({ id, name, registered }))
  }
  const { doubt } = detailsOf(found)
  if (!doubt) return compile(found)
  const notify = notices?.about()
  if (!doubt.rival) {
    const read = compile(found)
    return (bytes, framing, wanted, record) => {
      notify?.(
        'AMBIGUOUS_SCHEMA',
        `Apicurio's id ${id} was looked up in Confluent's API, which counts content ids, and it may be a global id; give the address of Apicurio's own API, which ends in /apis/registry/v2 or v3`,
      )
      return read(bytes, framing, wanted, record)
    }
  }

  const candidates: Candidate[] = []
  const errors: unknown[] = []
  const byKind = [
    [doubt.takenFor, found],
    [otherKind(doubt.takenFor), doubt.rival],
  ] as const
  for (const [kind, schema] of byKind) {
    try {
      const read = compile(schema)
      candidates.push({ kind, read, explains: dialect.compileProbe?.(schema) ?? (() => true) })
    } catch (error) {
      if (!(error instanceof RowtailError)) throw error
      errors.push(error)
    }
  }
  if (candidates.length === 0) throw errors[0]

  return (bytes, framing, wanted, record) => {
    const fitting = candidates.filter(({ explains }) => explains(bytes, framing, record))
    const chosen = fitting[0] ?? candidates[0]!
    if (fitting.length !== 1) notify?.('AMBIGUOUS_SCHEMA', describeGuess(id, chosen.kind))
    return chosen.read(bytes, framing, wanted, record)
  }
}

function describeGuess(id: SchemaId, kind: IdKind): string {
  const other = otherKind(kind)
  return `id ${id} was read as a ${KIND_NAMES[kind]}, but the ${KIND_NAMES[other]} ${id} is another schema, and the bytes do not tell them apart; -X apicurio.registry.use-id=${kind} or ${other} settles it`
}
