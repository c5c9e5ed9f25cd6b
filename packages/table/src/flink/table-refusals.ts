import { type Column, formatType, type SqlType } from '@rowtail/core'
import { containsType, escapePattern } from '@rowtail/core/internal'
import {
  compileExpression,
  type Formula,
  type Refusal,
  rowScope,
  type Script,
  type TableStatement,
} from '@rowtail/sql'
import { LEFT_OUT } from '@rowtail/sql/internal'
import type { Table } from '../table.js'
import { FLINK_FORMATS, NOT_IN_FLINK } from './flink-options.js'

const ORIGINS = new WeakMap<Table, readonly [Script, TableStatement]>()

export function rememberOrigin(table: Table, script: Script, statement: TableStatement): Table {
  ORIGINS.set(table, [script, statement])
  return table
}

/** Why Flink would not start a job that reads a table. Only one that came from a script has any. */
export function flinkRefusals(table: Table): Refusal[] {
  const [script, statement] = ORIGINS.get(table) ?? []
  if (!script || !statement) return []
  // InLong's connectors have formats and options of their own.
  const ofConnector = table.connector.endsWith('inlong')
    ? []
    : [...optionRefusals(table, statement), ...typeRefusals(table, statement)]
  return [
    ...(statement.refusals ?? []),
    ...ofConnector,
    ...formulaRefusals(script, statement, table),
  ]
}

function optionRefusals(
  { connector, options, format, keyFormat, changelog }: Table,
  { primaryKey }: TableStatement,
): Refusal[] {
  const found: Refusal[] = []
  if (changelog && !primaryKey && 'scan.parallelism' in options)
    found.push({
      reason: "changes can be read with a 'scan.parallelism' only by primary key",
      fix: 'Add a PRIMARY KEY, or remove the option.',
    })
  for (const key of ['connector', 'format', 'key.format', 'value.format'])
    if (/[A-Z]/.test(options[key] ?? ''))
      found.push({
        reason: `'${key}' has capitals`,
        fix: `Write '${options[key]!.toLowerCase()}'.`,
      })
  if (
    connector === 'kafka' &&
    /^group-offsets$/i.test(options['scan.startup.mode'] ?? 'group-offsets') &&
    !('properties.group.id' in options)
  )
    found.push({
      reason: "it starts at a group's commits by default, and there is no 'properties.group.id'",
      fix: "Add one, or set 'scan.startup.mode' to 'earliest-offset'.",
    })
  const halves = [
    [format, 'format' in options ? '' : 'value.'],
    ...(keyFormat ? [[keyFormat, 'key.']] : []),
  ] as [string, string][]
  for (const [name, prefix] of halves) {
    const known = FLINK_FORMATS.get(name)
    if (!known)
      found.push({
        reason: `it has no format '${name}'`,
        fix: `It has: ${[...FLINK_FORMATS.keys()].join(', ')}. Another needs a jar of its own.`,
      })
    const needed = known?.needs
    if (needed?.every((key) => !(`${prefix}${name}.${key}` in options)))
      found.push({ reason: `it needs '${prefix}${name}.${needed[0]}'`, fix: 'Add it.' })
    for (const key of known ? Object.keys(options) : []) {
      const [, written = '', own] =
        new RegExp(`^(key\\.|value\\.)?${escapePattern(name)}\\.(.*)`).exec(key) ?? []
      if (own === undefined || (written === 'key.') !== (prefix === 'key.')) continue
      if (!known!.options.includes(own.replace(/^properties\..*/, 'properties')))
        found.push({ reason: `it has no option '${key}'`, fix: 'Remove it.' })
      else if (written !== prefix)
        found.push({ reason: `it has no option '${key}'`, fix: `Write '${prefix}${name}.${own}'.` })
      else if (own === 'timestamp-format.standard' && !/^(?:SQL|ISO-8601)$/.test(options[key]!))
        found.push({ reason: `'${key}' is not in capitals`, fix: "Write 'SQL' or 'ISO-8601'." })
    }
  }
  for (const key of Object.keys(options).filter((name) => NOT_IN_FLINK.test(name)))
    found.push({ reason: `it has no option '${key}'`, fix: 'Remove it.' })
  return found
}

function typeRefusals(
  { format, options, columns = [], keyFields }: Table,
  { columns: declared, watermark }: TableStatement,
): Refusal[] {
  const isAvro = FLINK_FORMATS.get(format)?.hasAvroTypes === true
  const legacyAvro =
    isAvro &&
    !Object.keys(options).some(
      (key) => key.endsWith('timestamp_mapping.legacy') && /^false$/i.test(options[key]!),
    )
  const unfit = (type: SqlType): boolean =>
    type.kind === 'VARIANT' ||
    (isAvro &&
      'precision' in type &&
      type.kind !== 'DECIMAL' &&
      type.precision > (legacyAvro || type.kind === 'TIME' ? 3 : 6)) ||
    (legacyAvro && type.kind === 'TIMESTAMP_LTZ')
  const inValue = (name: string): boolean =>
    !(keyFields.includes(name) && /^EXCEPT_KEY$/i.test(options['value.fields-include'] ?? ''))
  const types = declared.flatMap((column): Refusal[] =>
    column.kind === 'physical' && inValue(column.name) && containsType(column.type, unfit)
      ? [
          {
            column: column.name,
            reason: `its ${format} format cannot hold ${formatType(column.type)}`,
            fix: 'Declare another type.',
          },
        ]
      : [],
  )
  const time = columns.find(({ name }) => name === watermark?.column)
  const tooFine = time && 'precision' in time.type && time.type.precision > 3
  return [
    ...types,
    ...(tooFine
      ? [
          {
            column: time.name,
            reason: 'a watermark needs a precision of at most 3',
            fix: 'Declare or cast it so.',
          },
        ]
      : []),
  ]
}

function formulaRefusals(
  { sql }: Script,
  { columns, watermark }: TableStatement,
  table: Table,
): Refusal[] {
  const found: Refusal[] = []
  function check(column: string, formula: Formula, scope: readonly Column[]): void {
    const isCreated = (name: string): boolean =>
      new RegExp(
        `\\bFUNCTION\\b[^;]*?${escapePattern(name.split(/[.(]/).findLast((part) => /\w/.test(part))!)}\\b`,
        'i',
      ).test(sql)
    const { type } = compileExpression(formula, rowScope(scope), {
      onRefusal: (reason) =>
        found.push({
          column,
          reason,
          fix: 'Rewrite the expression, with a CAST where the types differ.',
        }),
      onUnknownFunction(name) {
        if (!LEFT_OUT.has(name) && !isCreated(name))
          found.push({
            column,
            reason: `it has no function ${name}, unless a catalog or a module has`,
            fix: 'Add its CREATE FUNCTION.',
          })
      },
    })
    if (type.kind === 'NULL' && formula.expression.kind === 'literal')
      found.push({ column, reason: 'a bare NULL has no type', fix: 'Write CAST(NULL AS type).' })
  }
  const stored = columns.filter((column) => column.kind !== 'computed')
  for (const column of columns)
    if (column.kind === 'computed') check(column.name, column.formula, stored)
  const time = columns.find(({ name }) => name === watermark?.column)
  if (time?.kind === 'computed' && /^PROCTIME\s*\(\s*\)$/i.test(time.formula.text))
    found.push({
      column: time.name,
      reason: 'processing time has no watermark',
      fix: 'Remove the WATERMARK.',
    })
  if (watermark && table.columns?.some(({ name }) => name === watermark.column))
    check(watermark.column, watermark.formula, table.columns)
  return found
}
