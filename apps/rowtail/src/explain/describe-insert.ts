import { RowtailError } from '@rowtail/core'
import { didYouMean, lineAndColumn, safeText } from '@rowtail/core/internal'
import { compileSelect, compileValues, type Relation, scriptAt } from '@rowtail/jobs/internal'
import type { InsertStatement, Refusal, Script, TableStatement } from '@rowtail/sql'
import { columnsOf, findTable, USE_FLINK } from '@rowtail/sql/internal'
import type { Table } from '@rowtail/table'
import { kafkaTables } from '@rowtail/table/internal'
import { counted } from '../text/count.js'
import { oneLine, refusalSection, section } from './section.js'

/** Makes one of a script's Kafka tables. */
export type TableMaker = (script: Script, name: string, forWriting: boolean) => Table

/** Of another connector's table only the columns are known, and it is taken to accept any change. */
function foreignRelation(statement: TableStatement, isSink: boolean): Relation {
  const columns = columnsOf(statement)
  const writable = statement.columns.map(
    (column) => column.kind === 'physical' || (column.kind === 'metadata' && !column.virtual),
  )
  return {
    name: statement.name,
    columns,
    writableColumns: columns.filter((_, at) => writable[at]),
    schema: statement,
    timeZone: 'UTC',
    changelog: isSink,
    sink: { ignoreChangelog: false },
  }
}

/** Checks a statement and says what it reads and writes. It throws for a mistake, and not for what only Flink can run. */
export function describeInsert(
  whole: Script,
  insert: InsertStatement | RowtailError,
  makeTable: TableMaker,
): string {
  if (insert instanceof RowtailError)
    return [
      'Insert',
      ...section('Not checked, and rowtail run refuses it', [
        [insert.message.split('\n')[0]!],
        ...(insert.hint ? [[insert.hint]] : []),
      ]),
      '',
    ].join('\n')
  const script = scriptAt(whole, insert)
  const { query } = insert
  const notes: string[] = []
  const refusals: Refusal[] = [...(insert.refusals ?? [])]

  function find(name: string, isSink: boolean): [label: string, relation?: Relation] {
    const statement = findTable(script.tables, name)
    if (!statement) {
      const hint =
        didYouMean(
          name,
          script.tables.map((table) => table.name),
        ) ?? 'It must come from a catalog.'
      notes.push(
        `not checked, since the script has no table '${name}'${script.passedOver?.has(name) ? ' that Rowtail can read.' : `. ${hint}`}`,
      )
      return [name]
    }
    if (!kafkaTables(script).includes(statement)) {
      notes.push(`rowtail run refuses it, since ${name} is no Kafka table`)
      return [
        `${name} (${statement.options.connector ?? 'no connector'})`,
        statement.columns.length > 0 ? foreignRelation(statement, isSink) : undefined,
      ]
    }
    const table = makeTable(script, name, isSink)
    const { topic, 'topic-pattern': pattern } = table.options
    return [
      `${name} (${topic === undefined ? `topics matching ${pattern}` : `topic ${topic}`}, ${table.format})`,
      table,
    ]
  }

  const [written, sink] = find(insert.target, true)
  const [read, source] =
    query.kind === 'values'
      ? [`${counted(query.rows.length, 'row')} of its own`]
      : find(query.from, false)
  const listeners = {
    onRefusal: (reason: string) => void refusals.push({ reason, fix: 'Rewrite the expression.' }),
    onUnknownFunction: (name: string) =>
      void notes.push(`rowtail run refuses it, since Rowtail has no function ${name}`),
  }
  try {
    if (sink && query.kind === 'values') compileValues(script, insert, query, sink, listeners)
    if (sink && source && query.kind === 'select')
      compileSelect(script, insert, query, source, sink, listeners)
  } catch (error) {
    if (
      !(error instanceof RowtailError) ||
      !(error.hint === USE_FLINK || error.reason.endsWith('is not supported'))
    )
      throw error
    notes.push(`rowtail run refuses it: ${error.reason}`)
  }
  const formulas =
    query.kind === 'values'
      ? query.rows.flat()
      : [query.where, ...query.items.map(({ formula }) => formula)]
  for (const blank of new Set(
    formulas.flatMap((formula) => formula?.text.match(/\$\{[^{}]*\}/g) ?? []),
  ))
    notes.push(`${blank} is not filled in`)
  const where = query.kind === 'select' && query.where ? [['where', oneLine(query.where.text)]] : []
  const columns = insert.columns ?? sink?.writableColumns?.map(({ name }) => name)
  return [
    ...section(safeText(`Insert on line ${lineAndColumn(script.sql, insert.at).line}`), [
      ['reads', read],
      ...where,
      ['writes', written],
      ...(columns ? [['columns', columns.join(', ')]] : []),
    ]),
    ...section(
      'Notes',
      [...new Set(notes)].map((note) => [note]),
    ),
    ...refusalSection(refusals),
    '',
  ].join('\n')
}
