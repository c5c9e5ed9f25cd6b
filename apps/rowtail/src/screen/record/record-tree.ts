import {
  findInvalidUtf8,
  formatEpochMillis,
  formatUuid,
  isRow,
  safeText,
  toHex,
} from '@rowtail/core/internal'
import { describeEvent, describeFailure, describeNotice } from '@rowtail/reader/internal'
import { counted } from '../../text/count.js'
import { span, type Style } from '../../text/text.js'
import { bytesText, valueText } from '../../text/value-text.js'
import type { Line } from '../state/line.js'
import { TreeBuilder, type TreeNode } from './tree.js'

/** The sections whose nodes `=` treats apart. */
export const METADATA = 'Metadata'
export const HEADERS = 'Headers'
export const SCHEMA = 'Schema'

/** More bytes than this start folded, so that the page ends with what was decoded. */
const MOST_OPEN_BYTES = 2048

/** Everything about one line's record. `subjects` says where its schema is registered. */
export function recordTree({ decoded, row, before, kind }: Line, subjects = ''): TreeNode[] {
  const { record, failure, event, notices, key, bareKey, columns } = decoded
  const tree = new TreeBuilder()
  const section = (name: string, fill: () => void, more?: Partial<TreeNode>): void =>
    tree.add({ name, ...more }, [], fill)
  const sentences = (
    name: string,
    texts: readonly string[],
    style: Style,
    then?: () => void,
  ): void => {
    if (texts.length === 0) return
    section(name, () => {
      for (const text of texts) tree.addText({ name: '', value: text }, safeText(text), style)
      then?.()
    })
  }
  const fact = (name: string, text: string): void => tree.addText({ name, value: text }, text)

  sentences('Failure', failure ? [describeFailure(failure)] : [], 'red', () => {
    const [bytes, marked] = [record[failure!.part], failure!.error.position]
    const line = (marked ?? 0) - ((marked ?? 0) % 32)
    if (bytes?.length && line <= bytes.length)
      tree.add(
        {
          name: '',
          hex: { bytes, from: Math.max(0, line - 96), to: line + 64, marked },
        },
        [],
      )
  })
  sentences('Event', event ? [describeEvent(event)] : [], 'magenta')
  sentences('Notices', notices.map(describeNotice), 'yellow')
  if (row)
    section(before ? 'Update' : `Row ${kind}`, () =>
      tree.addInside(row, columns && { kind: 'ROW', fields: columns, nullable: false }, before),
    )
  section(METADATA, () => {
    fact('topic', safeText(record.topic))
    fact('partition', `${record.partition}`)
    fact('offset', `${record.offset}`)
    fact(
      'timestamp',
      `${record.timestamp === -1 ? 'none' : formatEpochMillis(record.timestamp)} (${record.timestampType})`,
    )
    fact('leader epoch', `${record.leaderEpoch ?? 'NULL'}`)
    const value = bareKey ?? key ?? record.key
    if (isRow(value)) tree.addValue({ name: 'key', value })
    else
      tree.addText(
        { name: 'key', value },
        value instanceof Uint8Array ? bytesText(value) : valueText(value),
      )
  })
  if (record.headers.length > 0)
    section(HEADERS, () => {
      for (const { key: name, value } of record.headers)
        tree.addText(
          { name: valueText(name), step: { key: name }, value },
          headerText(value),
          value ? undefined : 'dim',
        )
    })
  const schema = decoded.message?.schema
  if (schema)
    section(SCHEMA, () => {
      tree.addText({ name: 'id', step: 'id', value: schema.id }, safeText(`${schema.id}`))
      if (schema.name !== undefined)
        tree.addText({ name: 'name', step: 'name', value: schema.name }, safeText(schema.name))
      fact('subject', safeText(subjects))
      addSchemaText(tree, 'text', schema.registered.schema)
      for (const [index, text] of schema.registered.references.entries())
        addSchemaText(tree, `reference ${index + 1}`, text)
    })
  for (const [part, title] of [
    ['key', 'Key'],
    ['value', 'Value'],
  ] as const) {
    const bytes = record[part]
    const marked = failure?.part === part ? failure.error.position : undefined
    if (bytes)
      section(`${title} (${counted(bytes.length, 'byte')})`, () => tree.addBytes(bytes, marked), {
        value: bytes,
        closed: bytes.length > MOST_OPEN_BYTES && !failure,
      })
  }
  return tree.nodes
}

/** A schema's text starts folded, with a node for each line. */
function addSchemaText(tree: TreeBuilder, name: string, text: string): void {
  const lines = schemaLines(text)
  tree.add(
    { name, value: text, closed: true },
    [span(counted(lines.length, 'line'), 'dim')],
    () => {
      for (const line of lines) tree.addText({ name: '' }, safeText(line.replaceAll('\t', '  ')))
    },
  )
}

/** A registry keeps JSON on one line. That is broken before each object that has a name, which in Avro is each field. */
function schemaLines(text: string): string[] {
  const lines = text.trimEnd().split(/\r?\n/)
  return lines.length > 1 ? lines : text.split(/(?<=[,[])(?=\{"name":)|(?<=\},)(?="[^"]*":\{)/)
}

/** A header that is not text is shown in hex, with what its length suggests. */
function headerText(bytes: Uint8Array | null): string {
  if (!bytes) return 'NULL'
  if (bytes.every((byte) => byte >= 9) && findInvalidUtf8(bytes, 0, bytes.length) === bytes.length)
    return bytesText(bytes)
  const hex = `0x${toHex(bytes)}`
  const name = ({ 1: 'byte', 2: 'short', 4: 'int', 8: 'long' } as Record<number, string>)[
    bytes.length
  ]
  if (name)
    return `${BigInt.asIntN(bytes.length * 8, BigInt(hex))} as a big-endian ${name} (${hex})`
  return bytes.length === 16 ? `${formatUuid(bytes)} as a UUID` : hex
}
