import type { Column, KafkaRecord, Row, Value } from '@rowtail/core'
import { fieldPath, getField, isRow, looseName, nearNames } from '@rowtail/core/internal'
import { describeFailure, describePosition } from '@rowtail/reader/internal'
import type { DecodedRecord, Table } from '@rowtail/table'
import { flinkRefusals } from '@rowtail/table/internal'
import { fixForFailure, NOTICE_FIXES } from './fixes.js'

/** Everything with one cause in one column. */
export interface Finding {
  /** `flink` is what Flink would refuse, misread or pass over in silence. */
  readonly kind: 'failure' | 'flink' | 'always-null' | 'undeclared'
  readonly code: string
  readonly column: string | null
  readonly count: number
  /** As it reads for the first record. */
  readonly message: string
  readonly first: {
    readonly topic: string
    readonly partition: number
    readonly offset: bigint
    readonly place: string
  } | null
  readonly fix: string
}

const KINDS: readonly Finding['kind'][] = ['failure', 'flink', 'always-null', 'undeclared']
const MOST_FINDINGS = 1000
/** Each search for a typo compares a column with every spare field. */
const MAX_TYPO_SEARCHES = 100

/** Groups what is wrong with a range of records by cause and column. */
export class Checker {
  records = 0
  rows = 0
  failures = 0
  private readonly found = new Map<string, Finding & { count: number }>()
  /** The columns that have held nothing but NULL, with the first record that showed it. */
  private readonly empty = new Map<string, { record: KafkaRecord; count: number }>()
  private readonly filled = new Set<string>()

  /** `untyped` is the same record decoded without columns, which shows the fields that it really has. */
  add(decoded: DecodedRecord, table: Table, untyped?: DecodedRecord): void {
    const { record, failure, notices, changes } = decoded
    this.records++
    this.rows += changes.length
    if (failure) {
      const { error } = failure
      const cause = `${failure.part} ${error.reason.replace(/, found (?:"(?:[^"\\]|\\.)*"|[^,]*)/, '').replace(/\d+/g, '')}`
      this.failures++
      this.note(
        'failure',
        error.code,
        error.column?.replace(/\[.*?\]/g, '[]'),
        record,
        describeFailure({ ...failure, error: error.with({ hint: undefined, column: undefined }) }),
        fixForFailure(error),
        cause,
      )
    }
    // The findings about columns that are always NULL say more than that notice.
    for (const { code, column, message, fix = NOTICE_FIXES[code] } of notices) {
      if (code !== 'NO_COLUMN') this.note('flink', code, column, record, message, fix, fix)
    }
    for (const { row } of changes)
      this.noteNulls(row, table.columns ?? Object.keys(row).map((name) => ({ name })), '', record)
    const undeclared = new Set(
      untyped?.changes.flatMap(({ row }) => undeclaredPaths(row, table.columns ?? [], '')),
    )
    for (const path of undeclared)
      this.note(
        'undeclared',
        'UNDECLARED_FIELD',
        path,
        record,
        'no column declares this field',
        'Add a column for it.',
      )
  }

  /** Why Flink would not start a job that reads the table, whatever its records hold. */
  addTable(table: Table): void {
    for (const { column, reason, fix } of flinkRefusals(table))
      this.note(
        'flink',
        'TABLE_REFUSED',
        column,
        undefined,
        `Flink refuses the table: ${reason}`,
        fix,
        reason,
      )
  }

  /** A batch or a line that could not be read at all. */
  addDamage(message: string): void {
    this.failures++
    this.note(
      'failure',
      'CORRUPT_BATCH',
      undefined,
      undefined,
      message,
      'Restore the data from a replica or a backup.',
    )
  }

  findings(): Finding[] {
    const listed = [...this.found.values()]
    const spare = listed.flatMap(({ kind, column }) => (kind === 'undeclared' ? [column!] : []))
    const byLooseName = new Map(spare.toReversed().map((name) => [looseName(name), name]))
    const alwaysNull = [...this.empty].map(([column, { record, count }], index): Finding => {
      const near =
        byLooseName.get(looseName(column)) ??
        (index < MAX_TYPO_SEARCHES ? nearNames(column, spare, 1)[0] : undefined)
      const fix = near
        ? `Did you mean the field '${near}'? Names match in letter case too.`
        : 'Check its name, or remove it.'
      return {
        kind: 'always-null',
        code: 'ALWAYS_NULL',
        column,
        count,
        message: 'it is NULL in every row',
        first: firstOf(record),
        fix,
      }
    })
    return [...listed, ...alwaysNull].sort(
      (a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind) || b.count - a.count,
    )
  }

  private noteNulls(
    row: Row,
    columns: readonly (Pick<Column, 'name'> & Partial<Column>)[],
    parent: string,
    record: KafkaRecord,
  ): void {
    for (const { name, type } of columns) {
      const [value, path] = [getField(row, name) as Value, fieldPath(parent, name)]
      if (value === null && type?.nullable === false) {
        this.note(
          'flink',
          'NULL_IN_NOT_NULL',
          path,
          record,
          'it is NULL, though declared NOT NULL; Flink does not check that when it reads',
          'Remove NOT NULL, or correct the producer.',
        )
      }
      if (isRow(value) && type?.kind === 'ROW') this.noteNulls(value, type.fields, path, record)
      if (this.filled.has(path) || this.filled.size > MOST_FINDINGS * 10) continue
      if (value === null)
        this.empty.set(path, {
          record: this.empty.get(path)?.record ?? record,
          count: (this.empty.get(path)?.count ?? 0) + 1,
        })
      else if (this.filled.add(path)) this.empty.delete(path)
    }
  }

  private note(
    kind: Finding['kind'],
    code: string,
    column: string | undefined,
    record: KafkaRecord | undefined,
    message: string,
    fix: string,
    cause = '',
  ): void {
    const exact = [kind, code, column, cause].join('\n')
    // Past the limit, further causes are counted under their code alone.
    const key = this.found.has(exact) || this.found.size < MOST_FINDINGS ? exact : code
    const finding = this.found.get(key) ?? {
      kind,
      code,
      column: column ?? null,
      count: 0,
      message,
      first: record ? firstOf(record) : null,
      fix,
    }
    this.found.set(key, finding)
    finding.count++
  }
}

function firstOf(record: KafkaRecord): Finding['first'] {
  return {
    topic: record.topic,
    partition: record.partition,
    offset: record.offset,
    place: describePosition(record),
  }
}

function undeclaredPaths(row: Row, columns: readonly Column[], parent: string): string[] {
  return Object.entries(row).flatMap(([name, value]) => {
    const type = columns.find((column) => column.name === name)?.type
    if (!type) return fieldPath(parent, name)
    const [inner, items, path] =
      type.kind === 'ARRAY' ? [type.element, [value].flat(), `${name}[]`] : [type, [value], name]
    return items.flatMap((item) =>
      inner.kind === 'ROW' && isRow(item)
        ? undeclaredPaths(item, inner.fields, fieldPath(parent, path))
        : [],
    )
  })
}
