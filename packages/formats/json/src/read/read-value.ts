import { type Column, type Row, RowtailError, type SqlType } from '@rowtail/core'
import {
  compileRowBuilder,
  fieldPath,
  rowLiteral,
  setField,
  unsupportedType,
  within,
} from '@rowtail/core/internal'
import { generateMembersReader, type MemberPlan } from './generate-members-reader.js'
import { KeyIndex } from './key-index.js'
import {
  arrayReader,
  checkMapType,
  elementPlace,
  forgive,
  mapReader,
  nullableObject,
} from './read-container.js'
import { type Fields, fieldsReader } from './read-fields.js'
import { compileScalarReader } from './read-scalar.js'
import { readUntyped } from './read-untyped.js'
import type { FieldOverride, Place, Reader, ReadSettings } from './reader.js'
import { refuseRounding } from './refuse-rounding.js'
import { CLOSE_OBJECT } from './scanner.js'

/** A reader for any type. It throws at once for a type that JSON cannot hold. */
export function compileReader(type: SqlType, place: Place, settings: ReadSettings): Reader {
  const element = (inner: SqlType): Reader => {
    const within = elementPlace(place)
    return forgive(compileReader(inner, within, settings), within, settings)
  }
  switch (type.kind) {
    case 'ARRAY':
      return arrayReader(type, element(type.element))
    case 'MAP':
    case 'MULTISET':
      return mapReader(
        type,
        element(checkMapType(type, place.path, settings.format)),
        settings.notices?.about(place.path),
      )
    case 'ROW':
      return nullableObject(type, compileRowReader(type.fields, place, settings))
    case 'VARIANT':
      return (scanner) => readUntyped(scanner, place.depth)
    case 'RAW':
    case 'TIMESTAMP_TZ':
      throw unsupportedType(settings.format, type, place.path)
    default:
      return settings.isDescribed
        ? refuseRounding(compileScalarReader(type, place, settings), type)
        : compileScalarReader(type, place, settings)
  }
}

/** A reader of objects as rows. It expects the cursor on the opening brace. */
export function compileRowReader(
  columns: readonly Column[],
  place: Place,
  settings: ReadSettings,
  override?: FieldOverride,
): Reader<Row> {
  const plan = planMembers(columns, place, settings, override)
  if (!settings.isDescribed || settings.failOnUnknownField) return plannedRowReader(plan, settings)

  // A field that the description lacks is rare. An object that has one is read a second time, for those alone.
  const known = new Set(plan.names)
  let hasUnknown = false
  const skip: MemberPlan['skip'] = (scanner) => {
    hasUnknown = true
    plan.skip(scanner)
  }
  const readKnown = plannedRowReader({ ...plan, skip }, settings)
  return (scanner) => {
    const start = scanner.position
    hasUnknown = false
    const row = readKnown(scanner)
    if (!hasUnknown) return row
    scanner.position = start
    for (let more = scanner.open(CLOSE_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
      const name = scanner.readKey()
      if (known.has(name)) scanner.skipValue(place.depth + 1)
      else setField(row, name, readUntyped(scanner, place.depth + 1))
    }
    return row
  }
}

function plannedRowReader(plan: MemberPlan, settings: ReadSettings): Reader<Row> {
  const literal = rowLiteral(plan.names, (index) => `v${index}??null`)
  const generated = !settings.failOnMissingField && generateMembersReader<Row>(plan, literal)
  if (generated) return generated

  const readFields = fieldsReader(plan)
  const build = compileRowBuilder(plan.names)
  return (scanner) => {
    const { position } = scanner
    const fields = readFields(scanner)
    const missing = settings.failOnMissingField ? fields.indexOf(undefined) : -1
    if (missing < 0) return build(fields)
    throw new RowtailError('MISSING_FIELD', 'the message has no such field', {
      column: plan.names[missing],
      position,
      option: `${settings.format}.fail-on-missing-field`,
    })
  }
}

/** A reader for partial row images, where an absent key differs from a null. */
export function compileFieldsReader(
  columns: readonly Column[],
  place: Place,
  settings: ReadSettings,
  override?: FieldOverride,
): Reader<Fields> {
  return fieldsReader(planMembers(columns, place, settings, override))
}

function planMembers(
  columns: readonly Column[],
  { path, depth }: Place,
  settings: ReadSettings,
  override: FieldOverride | undefined,
): MemberPlan {
  const names = columns.map(({ name }) => name)
  const readers = columns.map((column) => {
    const place = { path: fieldPath(path, column.name), depth: depth + 1 }
    const read = override?.(column, place) ?? compileReader(column.type, place, settings)
    return forgive(read, place, settings)
  })
  return {
    names,
    readers,
    keys: new KeyIndex(names),
    skip(scanner) {
      if (settings.failOnUnknownField)
        throw new RowtailError('INVALID_VALUE', 'a field is not described')
      scanner.skipValue(depth + 1)
    },
    onRepeat(index) {
      const notify = settings.notices?.about(fieldPath(path, names[index]!))
      notify?.(
        'DUPLICATE_KEY',
        'the key is repeated, and its last value counts',
        'may lose later fields',
      )
    },
    locate: (error, index) => (index < 0 ? error : within(error, names[index]!)),
  }
}
