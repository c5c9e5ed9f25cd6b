import type { Column, SqlType } from '@rowtail/core'
import { fieldPath, unsupportedType } from '@rowtail/core/internal'

/** CSV holds scalars, and arrays and rows of scalars. */
export function checkColumns(columns: readonly Column[], parent = ''): void {
  for (const { name, type } of columns) checkType(type, fieldPath(parent, name), parent !== '')
}

function checkType(type: SqlType, path: string, nested: boolean): void {
  if (type.kind === 'ARRAY' || type.kind === 'ROW') {
    if (nested) throw unsupportedType('csv', type, path, 'An ARRAY or ROW may hold scalars only.')
    if (type.kind === 'ROW') checkColumns(type.fields, path)
    else checkType(type.element, `${path}[]`, true)
  } else if (/^(?:MAP|MULTISET|RAW|VARIANT|INTERVAL|TIMESTAMP_TZ)/.test(type.kind)) {
    throw unsupportedType('csv', type, path)
  }
}
