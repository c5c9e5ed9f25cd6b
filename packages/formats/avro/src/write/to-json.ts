import { formatDouble } from '@rowtail/core/internal'
import { closeContainer, type JsonWriter, writeUntyped } from '@rowtail/json/internal'
import type { Node } from '../schema/node.js'

/** Writes a value that is ready for avsc in Avro's JSON encoding. avsc's own would round a long. */
export function writeAvroJson(writer: JsonWriter, value: unknown, node: Node): void {
  const container = (
    open: number,
    members: readonly (readonly [string | undefined, unknown, Node])[],
  ): void => {
    const start = writer.length
    for (const [key, item, itemNode] of members) {
      writer.byte(44)
      if (key !== undefined) {
        writer.string(key)
        writer.byte(58)
      }
      writeAvroJson(writer, item, itemNode)
    }
    closeContainer(writer, start, open)
  }
  const object = value as Record<string, unknown>
  if (value === null) return writer.ascii('null')
  switch (node.kind) {
    case 'union': {
      const branch = node.branches.find(({ type }) => Object.hasOwn(object, type.branchName!))!
      return container(123, [[branch.name, object[branch.type.branchName!], branch]])
    }
    case 'record':
      return container(
        123,
        node.fields.map((field) => [field.name, object[field.key], field.node]),
      )
    case 'map':
      return container(
        123,
        Object.entries(object).map(([key, item]) => [key, item, node.inner]),
      )
    case 'array':
      return container(
        91,
        (value as unknown[]).map((item) => [undefined, item, node.inner]),
      )
    case 'enum':
      return writer.string(node.symbols[Number((value as string).slice(1))]!)
    case 'bytes':
    case 'fixed':
      return writer.string((value as Buffer).toString('latin1'))
    case 'float':
    case 'double':
      return Number.isFinite(value)
        ? writer.ascii(formatDouble(value as number))
        : writeUntyped(writer, value)
    default:
      return writeUntyped(writer, value)
  }
}
