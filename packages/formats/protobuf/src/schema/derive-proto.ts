import type { Column, SqlType } from '@rowtail/core'
import { entryTypes, fieldPath, isBinary, unsupportedType } from '@rowtail/core/internal'

const TYPES: Partial<Record<SqlType['kind'], string>> = {
  BOOLEAN: 'bool',
  TINYINT: 'int32',
  SMALLINT: 'int32',
  INT: 'int32',
  BIGINT: 'int64',
  FLOAT: 'float',
  DOUBLE: 'double',
  CHAR: 'string',
  VARCHAR: 'string',
  DECIMAL: 'string',
  DATE: 'string',
  TIME: 'string',
  TIMESTAMP: 'string',
  TIMESTAMP_LTZ: 'google.protobuf.Timestamp',
}

/** A proto3 file whose first message holds these columns, numbered in their order. */
export function deriveProto(format: string, columns: readonly Column[]): string {
  const messages: string[] = []
  function typeOf(type: SqlType, path: string): string {
    const name =
      type.kind === 'ROW' ? add(type.fields, path) : isBinary(type) ? 'bytes' : TYPES[type.kind]
    if (name === undefined) throw unsupportedType(format, type, path)
    return name
  }
  function add(fields: readonly Column[], parent: string): string {
    const index = messages.push('') - 1
    const lines = fields.map(({ name, type }, at) => {
      const path = fieldPath(parent, name)
      let head: string
      if (type.kind === 'MAP' || type.kind === 'MULTISET') {
        const [key, value] = entryTypes(type).map((inner) => typeOf(inner, path))
        if (!/^(?:string|bool|int\d+)$/.test(key!)) throw unsupportedType(format, type, path)
        head = `map<${key}, ${value}>`
      } else
        head =
          type.kind === 'ARRAY'
            ? `repeated ${typeOf(type.element, path)}`
            : `optional ${typeOf(type, path)}`
      if (/^(?!field_\d+$)[A-Za-z]\w*$/.test(name) && !(name in Object.prototype))
        return `  ${head} ${name} = ${at + 1};\n`
      const quoted = name.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r')
      return `  ${head} field_${at + 1} = ${at + 1} [json_name = "${quoted}"];\n`
    })
    const name = `Record${index || ''}`
    messages[index] = `message ${name} {\n${lines.join('')}}\n`
    return name
  }
  add(columns, '')
  const text = messages.join('')
  return `syntax = "proto3";\n${text.includes(' google.protobuf.Timestamp') ? 'import "google/protobuf/timestamp.proto";\n' : ''}${text}`
}
