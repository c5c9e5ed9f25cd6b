import { parseColumns } from '@rowtail/core'
import { compileSelect, compileValues } from '@rowtail/jobs/internal'
import { compileExpression, parseScript, rowScope } from '@rowtail/sql'
import { FUNCTION_GROUPS, namesOf } from '@rowtail/sql/internal'
import { tableFromSql } from '@rowtail/table'
import { flinkRefusals } from '@rowtail/table/internal'
import { seededRows } from '@rowtail/testing'
import { mutateText } from './mutate.js'
import { scenarioFiles, seedText } from './seeds.js'

/** Scripts are parsed, and their tables and inserts compiled. Nothing connects. */
export function scripts() {
  const texts = [seedText('job.sql'), ...scenarioFiles(/\.sql$/).map(String)]
  return {
    make: (random) => mutateText(random, random.oneIn(2) ? texts[0] : random.pick(texts), texts),
    run(text) {
      const script = parseScript(text)
      const tableNamed = (name) => tableFromSql(script, { name, env: {} })
      for (const { name } of script.tables.slice(0, 20)) flinkRefusals(tableNamed(name))
      for (const insert of script.inserts.slice(0, 20)) {
        if (!('query' in insert)) continue
        const { query, target } = insert
        if ('from' in query)
          compileSelect(script, insert, query, tableNamed(query.from), tableNamed(target), {})
        else compileValues(script, insert, query, tableNamed(target), {})
      }
    },
  }
}

const COLUMNS =
  parseColumns(`b BOOLEAN, i INT, n BIGINT, f DOUBLE, m DECIMAL(20,4), s STRING, y BYTES,
  d DATE, t TIME(3), ts TIMESTAMP(6), z TIMESTAMP_LTZ(3), a ARRAY<INT>, p MAP<STRING, STRING>, r ROW<x INT, s STRING>`)

// prettier-ignore
const LITERALS = [
  'NULL', 'TRUE', '0', '1', '-1', '2', '38', '400', '2147483647', '-2147483648', '9223372036854775807', '1.5', '1e308',
  "''", "'a'", "'%s %d'", "'%2147483647s'", "'(a*)*b'", "'$.a[0]'", "'yyyy-MM-dd'", "'UTF-8'", "'Asia/Tokyo'", "'\\'", "'😀'",
  `'{"a":[1,{"b":null}]}'`, "'2024-02-29 23:59:59'", "DATE '9999-12-31'", "TIMESTAMP '0001-01-01 00:00:00'",
  "INTERVAL '99' YEAR", "INTERVAL '1' SECOND", "x'ff'",
]
const TYPES = [
  'STRING',
  'INT',
  'BIGINT',
  'DOUBLE',
  'DECIMAL(38,10)',
  'DATE',
  'TIMESTAMP(9)',
  'TIMESTAMP_LTZ(3)',
  'BYTES',
  'BOOLEAN',
  'ARRAY<STRING>',
  'CHAR(3)',
]
const OPERATORS = [
  '+',
  '-',
  '*',
  '/',
  '%',
  '||',
  '=',
  '<',
  'AND',
  'LIKE',
  'SIMILAR TO',
  'IS DISTINCT FROM',
]

/** Calls of every function with arguments of any type, on rows with and without declared columns. */
export function expressions() {
  const rows = seededRows(COLUMNS, { count: 200 })
  const functions = Object.values(FUNCTION_GROUPS)
    .flat()
    .flatMap((form) => {
      const arity = /\(\)/.test(form.signature) ? 0 : form.signature.split(',').length
      return namesOf(form)
        .filter((name) => /^\w+$/.test(name))
        .map((name) => ({ name, arity }))
    })

  function expression(random, depth) {
    if (depth === 0) return random.oneIn(2) ? random.pick(COLUMNS).name : random.pick(LITERALS)
    const inner = () => expression(random, random.below(depth))
    const call = () => {
      const { name, arity } = random.pick(functions)
      const length = Math.max(0, arity + random.pick([0, 0, 0, 0, -1, 1]))
      return `${name}(${Array.from({ length }, inner).join(', ')})`
    }
    return random.pick([
      call,
      call,
      call,
      call,
      call,
      () => `(${inner()} ${random.pick(OPERATORS)} ${inner()})`,
      () => `${random.pick(['CAST', 'TRY_CAST'])}(${inner()} AS ${random.pick(TYPES)})`,
      () => `(${inner()} BETWEEN ${inner()} AND ${inner()})`,
      () => `CASE ${inner()} WHEN ${inner()} THEN ${inner()} ELSE ${inner()} END`,
      () => `${inner()}[${inner()}]`,
    ])()
  }

  return {
    make(random) {
      const text = expression(random, 1 + random.below(3))
      return {
        text: random.oneIn(8) ? mutateText(random, text) : text,
        isDeclared: !random.oneIn(3),
        rows: [random.pick(rows), random.pick(rows)],
      }
    },
    run({ text, isDeclared, rows: own }) {
      const { evaluate } = compileExpression(text, rowScope(isDeclared ? COLUMNS : undefined))
      return own.map(evaluate)
    },
  }
}
