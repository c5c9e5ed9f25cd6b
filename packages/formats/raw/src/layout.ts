import {
  type Column,
  formatType,
  invalidValue,
  RowtailError,
  toFloat,
  type Value,
} from '@rowtail/core'
import type { Charset } from './charset.js'

/** How the values of one type lie in a message. */
export interface Layout {
  read(bytes: Uint8Array): Value
  write(value: Value): Uint8Array
}

type Fixed = [
  width: number,
  read: (view: DataView, little: boolean) => Value,
  write: (view: DataView, value: never, little: boolean) => void,
]

const FIXED: Readonly<Record<string, Fixed>> = {
  BOOLEAN: [1, (view) => view.getInt8(0) !== 0, (view, value) => view.setInt8(0, Number(value))],
  TINYINT: [1, (view) => view.getInt8(0), (view, value) => view.setInt8(0, value)],
  SMALLINT: [
    2,
    (view, le) => view.getInt16(0, le),
    (view, value, le) => view.setInt16(0, value, le),
  ],
  INT: [4, (view, le) => view.getInt32(0, le), (view, value, le) => view.setInt32(0, value, le)],
  BIGINT: [
    8,
    (view, le) => view.getBigInt64(0, le),
    (view, value, le) => view.setBigInt64(0, value, le),
  ],
  FLOAT: [
    4,
    (view, le) => toFloat(view.getFloat32(0, le)),
    (view, value, le) => view.setFloat32(0, value, le),
  ],
  DOUBLE: [
    8,
    (view, le) => view.getFloat64(0, le),
    (view, value, le) => view.setFloat64(0, value, le),
  ],
}

export function layoutOf({ name, type }: Column, charset: Charset, little: boolean): Layout {
  if (type.kind === 'CHAR' || type.kind === 'VARCHAR') {
    return {
      read: (bytes) => charset.decode(bytes),
      write: (value) => charset.encode(value as string),
    }
  }
  if (type.kind === 'BINARY' || type.kind === 'VARBINARY')
    return { read: (bytes) => new Uint8Array(bytes), write: (value) => value as Uint8Array }
  const fixed = FIXED[type.kind]
  if (!fixed) {
    const reason = `the raw format cannot hold ${formatType({ ...type, nullable: true })}`
    throw new RowtailError('UNSUPPORTED_TYPE', reason, {
      column: name,
      hint: 'It holds text, bytes, a boolean or a number.',
    })
  }
  const [width, read, write] = fixed
  return {
    read(bytes) {
      if (bytes.length === width)
        return read(new DataView(bytes.buffer, bytes.byteOffset, width), little)
      throw invalidValue(`${type.kind} in exactly ${width} bytes`, `${bytes.length}`, undefined, {
        position: Math.min(width, bytes.length),
        hint: 'For a number written as text, declare the column as STRING.',
      })
    },
    write(value) {
      const view = new DataView(new ArrayBuffer(width))
      write(view, value as never, little)
      return new Uint8Array(view.buffer)
    },
  }
}
