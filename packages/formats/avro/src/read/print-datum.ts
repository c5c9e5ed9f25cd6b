import { RowtailError } from '@rowtail/core'
import { containsType, generate } from '@rowtail/core/internal'
import { stringify } from '@rowtail/json'
import { closeContainer, fragment, JsonWriter, writeUntyped } from '@rowtail/json/internal'
import { naturalType } from '../schema/natural-type.js'
import { type Node, withoutNull } from '../schema/node.js'
import { AvroCursor } from './avro-cursor.js'
import { compileReader } from './read-value.js'

/** A schema with more parts than this, as any recursive one has, is decoded the ordinary way. */
const [MOST_PARTS, MOST_DEPTH] = [2000, 40]

const [cursor, writer] = [new AvroCursor(), new JsonWriter('people')]

function printString(): void {
  const { bytes, position } = cursor
  const short = bytes[position]!
  let start = position + 1
  if ((short & 129) === 0 && start + (short >> 1) <= cursor.end)
    cursor.position = start + (short >> 1)
  else start = cursor.pass(cursor.int())
  writer.utf8String(cursor.view, bytes, start, cursor.position)
}

/** Source that writes fixed text, as words that stand in the code. */
function text(json: string): string {
  const { words, length } = fragment(json)
  return `to = writer.length
    if (to + ${length + 3} > writer.bytes.length) writer.reserve(${length + 3})
    out = writer.view
    ${Array.from(words, (word, at) => `out.setInt32(to + ${4 * at}, ${word}, true);`).join('')}
    writer.length = to + ${length};`
}

/**
 * Turns a record straight into the JSON that its row would print as, where a schema allows that.
 * The function gives nothing for a message that is not sound, and its bytes last until the next call.
 */
export function compileDatumPrinter(
  schema: Node,
): ((bytes: Uint8Array, start: number) => Uint8Array | undefined) | undefined {
  const held: unknown[] = []
  const hold = (value: unknown): string => `held${held.push(value) - 1}`
  let parts = 0
  let fits = schema.kind === 'record' && !schema.logical

  function source(node: Node, depth: number): string {
    if (!(fits &&= ++parts < MOST_PARTS && depth < MOST_DEPTH)) return ''
    const inner = withoutNull(node)
    switch (node.logical ? undefined : node.kind) {
      case 'null':
        return text('null')
      case 'string':
        return 'printString();'
      case 'int':
        return 'writer.number(cursor.int());'
      case 'long':
        return 'writeUntyped(writer, cursor.count());'
      case 'double':
        return 'writeUntyped(writer, cursor.view.getFloat64(cursor.pass(8), true));'
    }
    if (node.kind === 'union' && inner !== node)
      return `switch (cursor.int()) { ${node.branches.map((branch, at) => `case ${at}: { ${source(branch, depth + 1)} break }`).join(' ')} default: return false }`
    if (node.kind === 'array' && !node.logical)
      return `{ const start = writer.length
        for (let count; (count = cursor.blockLength()) > 0; ) while (count-- > 0) { writer.byte(44); ${source(node.inner, depth + 1)} }
        closeContainer(writer, start, 91) }`
    if (
      node.kind === 'record' &&
      !node.logical &&
      node.fields.length > 0 &&
      !node.fields.some(({ name }) => /^\d+$/.test(name))
    )
      return `cursor.spend(1); ${node.fields.map(({ name, node: own }, at) => text(`${at === 0 ? '{' : ','}${stringify(name)}:`) + source(own, depth + 1)).join('\n')} writer.byte(125);`
    const read = compileReader(node, naturalType(node), {
      path: '',
      notices: undefined,
      natural: true,
    })
    const print = `cursor.depth = ${depth}; writeUntyped(writer, ${hold(read)}(cursor), ${depth});`
    if (!containsType(naturalType(node), ({ kind }) => kind === 'VARIANT')) return print
    // Bytes in a union have to be marked as bytes, which takes the decoded row.
    return `{ const count = writer.base64Count; ${print} if (writer.base64Count !== count) return false }`
  }

  const body = source(schema, 0)
  const scope = { held, cursor, writer, printString, writeUntyped, closeContainer }
  const print =
    fits &&
    generate<() => boolean>(
      scope,
      `const [${held.map((_, at) => `held${at}`).join()}] = held\nreturn () => { let to, out; ${body}\nreturn true }`,
    )
  if (!print) return undefined
  return (bytes, start) => {
    cursor.start(bytes, start)
    writer.length = 0
    try {
      return print() && cursor.position === cursor.end ? writer.lend() : undefined
    } catch (error) {
      if (error instanceof RowtailError) return undefined
      throw error
    }
  }
}
