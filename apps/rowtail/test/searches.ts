// Generated records, and generated searches over them. Both draw on the same few names and texts, so that a
// search finds some records and misses others.
import fc from 'fast-check'

const pick = (...items) => fc.constantFrom(...items)

const NAMES = ['a', 'b', 'tags', 'o', 'host', 'name', 'host.name', 'two words', '7', 'é', 'key']
const TEXTS = ['red', 'blue', 'Red', 'k=v', 'a, b', '[x]', "it's", '"q"', 'é中', '', ' ', 'a\nb']
const LOOKALIKES = ['1', '1.5', '1.5d', '100', 'true', 'NULL', '12345678901234567.89', '2024-03-01']
// prettier-ignore
const NUMBERS = ['0', '1', '1.0', '1.5', '1.50', '-3', '100', '1e2', '9007199254740993', '12345678901234567.89', '12345678901234567.890']

const escaped = (text) =>
  `"${[...text].map((letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`).join('')}"`

/** A JSON string, which now and then has every character escaped. */
const spelled = (text) =>
  fc.tuple(text, fc.nat(9)).map(([own, roll]) => (roll === 0 ? escaped(own) : JSON.stringify(own)))

const text = pick(...TEXTS, ...TEXTS, ...LOOKALIKES)
const scalar = fc.oneof(
  spelled(text),
  spelled(text),
  pick(...NUMBERS),
  pick('true', 'false', 'null'),
)
const objectOf = (value, minLength) =>
  fc
    .array(fc.tuple(spelled(pick(...NAMES)), value), { minLength, maxLength: minLength * 2 + 1 })
    .map((members) => `{${members.map((member) => member.join(':'))}}`)
const listOf = (value) => fc.array(value, { maxLength: 3 }).map((items) => `[${items}]`)
const inner = fc.oneof(scalar, scalar, scalar, listOf(scalar), objectOf(scalar, 1))
const row = objectOf(fc.oneof(scalar, scalar, listOf(inner), objectOf(inner, 1)), 5)

const FORMATS = {
  json: row,
  'debezium-json': fc
    .tuple(pick('c', 'u', 'u', 'd'), row, row)
    .map(
      ([op, before, after]) =>
        `{"before":${op === 'c' ? null : before},"after":${op === 'd' ? null : after},"op":"${op}"}`,
    ),
}

/** Records of a format, without their offsets. A few are tombstones. */
export function sampleRecords(format, seed, count) {
  const record = fc.record({
    key: pick(null, 'k1', 'red', '{"id":1}', '{"id":2,"name":"r\\u0065d"}'),
    value: fc.option(FORMATS[format], { freq: 25 }),
    headers: pick([], [], [{ key: 'why', value: 'blue' }]),
  })
  return fc.sample(fc.noBias(record), { seed, numRuns: count })
}

const quoted = (own) => `'${own.replaceAll("'", "''")}'`
const name = pick(...NAMES).map((own) => `\`${own}\``)
const field = fc.oneof(
  { weight: 6, arbitrary: name },
  fc.tuple(name, name).map((names) => names.join('.')),
  fc.tuple(name, pick('1', '2', "'a'")).map(([own, index]) => `${own}[${index}]`),
  pick('key.id', 'key.name', 'kind', "headers['why']"),
)
const literal = fc.oneof(
  text.map(quoted),
  text.map(quoted),
  pick(...NUMBERS),
  pick('TRUE', 'FALSE'),
)

/** A part of what a scalar, a list or an object becomes as text. */
const fragment = fc.oneof(
  text,
  fc.tuple(pick(...NAMES), text).map((parts) => parts.join('=')),
  fc.tuple(text, text).map((parts) => parts.join(', ')),
  fc
    .tuple(pick('[', '{', ', ', '='), fc.oneof(text, pick(...NAMES)))
    .map((parts) => parts.join('')),
  fc.tuple(text, pick(']', '}', ', ')).map((parts) => parts.join('')),
  pick('ULL', 'ru', '=NULL', 'r_d', '[]', '100]'),
)
const pattern = fc
  .tuple(pick('%', '%', '%', ''), fragment, pick('%', '%', '%', ''))
  .map((parts) => quoted(parts.join('')))
const container = pick('[red]', '[]', '[1]', '[true]', '[NULL]', '{a=red}', '[red, blue]').map(
  quoted,
)

const template = (strings, ...parts) =>
  fc.tuple(...parts).map((values) => String.raw({ raw: strings }, ...values))

const comparison = fc.oneof(
  { weight: 3, arbitrary: template`${field} = ${fc.oneof(literal, literal, container)}` },
  { weight: 5, arbitrary: template`${field} LIKE ${pattern}` },
  template`${literal} = ${field}`,
  template`${field} ${pick('<>', '<', '<=', '>', '>=', 'IS DISTINCT FROM')} ${fc.oneof(literal, field)}`,
  template`${field} ${pick('IN', 'NOT IN')} (${literal}, ${literal})`,
  template`${field} ${pick('BETWEEN', 'NOT BETWEEN')} ${literal} AND ${literal}`,
  template`${field} ${pick('IS NULL', 'IS NOT NULL', 'IS TRUE', 'IS NOT FALSE')}`,
  template`${field} ${pick('NOT LIKE', 'SIMILAR TO')} ${pick("'%red%'", "'r_d'", "'%1%'")}`,
  template`${field} ${pick('+', '-', '*', '/', '%')} 2 > 1`,
  template`${field} || 'x' LIKE ${pattern}`,
  template`CAST(${field} AS STRING) LIKE ${pattern}`,
  template`${pick('LOWER', 'UPPER', 'TRIM', 'CARDINALITY')}(${field}) = ${literal}`,
  template`COALESCE(${field}, ${field}) = ${literal}`,
)
const condition = fc.oneof(
  { weight: 5, arbitrary: comparison },
  { weight: 2, arbitrary: template`${comparison} OR ${comparison}` },
  template`${comparison} AND ${comparison}`,
  template`NOT (${comparison})`,
)
const list = fc.oneof(
  template`${field} AS x, ${field} AS y`,
  template`*, CAST(${field} AS STRING) AS x`,
)
const grep = fc.oneof(fragment, pick('why=blue', '"a":"red', '100', '1234567', 'RED'))

/** Searches as `readRows` takes them, each with a condition, a text or both. */
export function sampleSearches(seed, count) {
  const select = fc.oneof(fc.constant(undefined), fc.constant(undefined), list)
  const search = fc.oneof(
    { weight: 6, arbitrary: fc.record({ where: condition, select }) },
    fc.record({ grep, select }),
    fc.record({ where: condition, grep }),
  )
  return fc.sample(fc.noBias(search), { seed, numRuns: count })
}
