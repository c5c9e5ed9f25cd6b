import {
  invalidValue,
  parseType,
  RowtailError,
  type Row,
  type SqlType,
  type Value,
} from '@rowtail/core'
import {
  containsType,
  entryTypes,
  formatDouble,
  isRow,
  isText,
  showText,
  STRING,
  toBase64,
  toFlinkTemporal,
  VARIANT,
} from '@rowtail/core/internal'
import { convert } from '../evaluate/convert.js'
import {
  BOOLEAN,
  type Builder,
  constantOf,
  type Context,
  mismatch,
  type Operand,
  strict,
} from '../evaluate/operand.js'
import { parseJsonPath } from '../json/json-path.js'
import {
  isScalar,
  type Json,
  JsonNumber,
  jsonText,
  parseJson,
  writeJson,
} from '../json/json-tree.js'
import { compiled, type Declaration, plain, special } from './declare.js'

/** What a path gives: a value, nothing in lax mode, or an error. */
type Outcome = { json: Json; lax: boolean } | 'EMPTY' | 'ERROR'

/** Builds a function of a document and a path. An undeclared object or array may stand for the document. */
function atPath(
  type: SqlType,
  [text, path]: readonly Operand[],
  context: Context,
  give: (outcome: Outcome, input: never) => Value,
): Operand {
  if (!path) throw mismatch('it takes a text and a path')
  if (!isText(text!.type)) context.refuses('it takes a text')
  const pathOf = compiled(
    path,
    (source) => parseJsonPath(source) ?? void context.doubts(`${showText(source)} is no JSON path`),
  )
  const answer: typeof give = (outcome, input) => {
    const value = give(outcome, input)
    if (value === null && !isText(type) && type.kind !== 'ARRAY')
      context.differs(`Flink may fail on this NULL ${type.kind} inside another expression`)
    return value
  }
  return {
    type,
    evaluate(input) {
      const [document, source] = [text!.evaluate(input), path.evaluate(input)]
      if (document === null || source === null) return null
      const [json, route] = [
        typeof document === 'string' ? parseJson(document) : toJson(document, text!.type),
        pathOf(source as string),
      ]
      if (!route || json === null) return answer('ERROR', input)
      const found = json === undefined ? undefined : route.read(json)
      return answer(
        found == null ? (route.lax ? 'EMPTY' : 'ERROR') : { json: found, lax: route.lax },
        input,
      )
    },
  }
}

/** The parser gives each clause as a word and a value: `RETURNING`, `WRAPPER`, `EMPTY` or `ERROR`. */
function clausesOf(args: readonly Operand[]): Map<string, Operand> {
  return new Map(
    args.flatMap((arg, at) =>
      at >= 2 && at % 2 === 0 ? [[constantOf(arg) as string, args[at + 1]!] as const] : [],
    ),
  )
}

const failure = (outcome: 'EMPTY' | 'ERROR'): RowtailError =>
  new RowtailError(
    'INVALID_VALUE',
    outcome === 'EMPTY'
      ? 'the JSON path gives nothing'
      : 'the text is no JSON, or the path does not suit it',
  )

const jsonValue: Builder = (args, context) => {
  const clauses = clausesOf(args)
  const type = clauses.has('RETURNING')
    ? parseType(constantOf(clauses.get('RETURNING')) as string)
    : STRING
  if (!isText(type) && !/^(?:BOOLEAN|INT|DOUBLE)$/.test(type.kind))
    context.refuses('it returns only STRING, BOOLEAN, INT or DOUBLE')
  let text = ''
  const cast = convert(
    { type: STRING, evaluate: () => text },
    isText(type) ? STRING : type,
    context,
  ).evaluate
  const defaults = new Map(
    [...clauses].flatMap(([name, value]) =>
      name.startsWith('DEFAULT') ? [[name, convert(value, type, context)] as const] : [],
    ),
  )
  return atPath(type, args, context, (found, input) => {
    const outcome =
      typeof found === 'string' || isScalar(found.json) ? found : found.lax ? 'EMPTY' : 'ERROR'
    if (typeof outcome === 'string') {
      if (constantOf(clauses.get(outcome)) === 'ERROR') throw failure(outcome)
      return defaults.get(`DEFAULT ${outcome}`)?.evaluate(input) ?? null
    }
    text = jsonText(outcome.json)
    const own =
      typeof outcome.json === 'boolean'
        ? 'BOOLEAN'
        : outcome.json instanceof JsonNumber && (/[.E]/.test(text) ? 'DOUBLE' : 'INT')
    if (!isText(type) && own !== type.kind)
      context.differs(`Flink fails to return ${showText(text)} as ${type.kind}`)
    return cast(input)
  })
}

const jsonQuery: Builder = (args, context) => {
  const clauses = clausesOf(args)
  const type = clauses.has('RETURNING')
    ? parseType(constantOf(clauses.get('RETURNING')) as string)
    : STRING
  const wrapper = constantOf(clauses.get('WRAPPER'))
  if (!isText(type.kind === 'ARRAY' ? type.element : type))
    throw mismatch('it returns only STRING or ARRAY<STRING>')
  function otherwise(outcome: 'EMPTY' | 'ERROR'): Value {
    const behaviour = constantOf(clauses.get(outcome))
    if (behaviour === 'ERROR' || (behaviour === 'OBJECT' && type.kind === 'ARRAY'))
      throw failure(outcome)
    return behaviour === 'OBJECT'
      ? '{}'
      : behaviour !== 'ARRAY'
        ? null
        : type.kind === 'ARRAY'
          ? []
          : '[]'
  }
  return atPath(type, args, context, (outcome) => {
    if (typeof outcome === 'string') return otherwise(outcome)
    const json =
      wrapper === 'UNCONDITIONAL' || (wrapper === 'CONDITIONAL' && !Array.isArray(outcome.json))
        ? [outcome.json]
        : outcome.json
    if (isScalar(json)) return otherwise(outcome.lax ? 'EMPTY' : 'ERROR')
    if (type.kind !== 'ARRAY') return writeJson(json)
    return Array.isArray(json)
      ? json.map((item) => (item === null ? null : jsonText(item)))
      : otherwise('ERROR')
  })
}

const jsonExists: Builder = (args, context) => {
  const behaviour = constantOf(clausesOf(args).get('ERROR'))
  return atPath(BOOLEAN, args, context, (outcome) => {
    if (outcome !== 'ERROR') return outcome !== 'EMPTY'
    if (behaviour === 'ERROR') throw failure(outcome)
    return behaviour === 'UNKNOWN' ? null : behaviour === 'TRUE'
  })
}

function toJson(value: Value, type: SqlType): Json {
  if (value === null || typeof value === 'boolean') return value
  if (value instanceof Uint8Array) return toBase64(value)
  if (Array.isArray(value))
    return value.map((item) => toJson(item, 'element' in type ? type.element : VARIANT))
  if (type.kind === 'ROW')
    return new Map(
      type.fields.map((field) => [
        field.name,
        toJson((value as Row)[field.name] ?? null, field.type),
      ]),
    )
  if (value instanceof Map || isRow(value)) {
    const item = type.kind === 'MAP' || type.kind === 'MULTISET' ? entryTypes(type)[1] : VARIANT
    return new Map(
      [...(value instanceof Map ? value : Object.entries(value))].map(([key, own]) => [
        `${key as string}`,
        toJson(own, item),
      ]),
    )
  }
  if (type.kind === 'FLOAT' || type.kind === 'DOUBLE') {
    const text = formatDouble(
      type.kind === 'FLOAT' ? Math.fround(value as number) : (value as number),
    )
    return Number.isFinite(value) ? new JsonNumber(text) : text
  }
  if (typeof value === 'number' && !Number.isFinite(value)) return formatDouble(value)
  if (typeof value !== 'string' || type.kind === 'DECIMAL') return new JsonNumber(`${value}`)
  return type.kind.startsWith('TIMESTAMP') ? toFlinkTemporal(value, 'T') : value
}

/** An argument of a constructor, as JSON. */
function memberOf({ type, evaluate, isJson }: Operand, context: Context): (input: never) => Json {
  if (containsType(type, ({ kind }) => kind === 'DATE' || kind === 'TIME'))
    context.refuses('it takes no DATE or TIME')
  return (input) =>
    ((value) => (isJson && value !== null ? parseJson(value as string)! : toJson(value, type)))(
      evaluate(input),
    )
}

/** The parser puts first whether NULL is left out. */
function constructor(isObject: boolean): Builder {
  return ([absent, ...args], context) => {
    const members = args.map((arg) => memberOf(arg, context))
    const kept = (json: Json): boolean => json !== null || !constantOf(absent)
    const evaluate = (input: never): string => {
      const values = members.map((member) => member(input))
      if (!isObject) return writeJson(values.filter(kept))
      const pairs = values.flatMap((key, at) =>
        at % 2 === 0 && kept(values[at + 1]!) ? [[jsonText(key), values[at + 1]!] as const] : [],
      )
      return writeJson(new Map(pairs))
    }
    return { type: STRING, isJson: true, evaluate }
  }
}

function normalised(text: string): string | null {
  const json = text.trim() === '' ? null : parseJson(text)
  if (json === undefined) throw invalidValue('JSON', showText(text))
  return json === null ? null : writeJson(json)
}

const isJson: Builder = ([text, shape]) => {
  const wanted = constantOf(shape)
  const shapeOf = (json: Json): string =>
    Array.isArray(json) ? 'ARRAY' : json instanceof Map ? 'OBJECT' : 'SCALAR'
  return {
    type: BOOLEAN,
    evaluate(input) {
      const value = text!.evaluate(input) as string | null
      const json = value === null ? undefined : parseJson(value)
      return json !== undefined && (wanted === 'VALUE' || wanted === shapeOf(json))
    },
  }
}

function quote(text: string, { differs }: Context): string {
  if (/[^\0-\uffff]/u.test(text))
    differs('Flink writes a broken escape for a character such as an emoji')

  const escaped = text.replace(/["\\/\b\f\n\r\t]|[^\0-\x7f]/g, (unit) =>
    unit > '\x7f'
      ? `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
      : unit === '/'
        ? '\\/'
        : JSON.stringify(unit).slice(1, -1),
  )
  return `"${escaped}"`
}

export const jsons: readonly Declaration[] = [
  special(
    'JSON_VALUE(STRING, path [RETURNING type] [NULL|ERROR|DEFAULT T ON EMPTY|ERROR]): STRING',
    jsonValue,
    true,
  ),
  special(
    'JSON_QUERY(STRING, path [RETURNING type] [WITH ARRAY WRAPPER] [NULL|ERROR|EMPTY ARRAY|EMPTY OBJECT ON EMPTY|ERROR]): STRING',
    jsonQuery,
    true,
  ),
  special(
    'JSON_EXISTS(STRING, path [TRUE|FALSE|UNKNOWN|ERROR ON ERROR]): BOOLEAN',
    jsonExists,
    true,
  ),
  special('IS JSON(STRING, STRING): BOOLEAN', isJson),
  special(
    'JSON_OBJECT([KEY] STRING VALUE T, ... [NULL|ABSENT ON NULL]): STRING',
    constructor(true),
    true,
  ),
  special('JSON_ARRAY(T, ... [NULL|ABSENT ON NULL]): STRING', constructor(false), true),
  special(
    'JSON(STRING): STRING',
    (args) => ({ ...strict(STRING, args, (text) => normalised(String(text))), isJson: true }),
    true,
  ),
  special(
    'JSON_STRING(T): STRING',
    ([arg], context) => {
      const member = memberOf({ ...arg!, isJson: false }, context)
      return {
        type: STRING,
        evaluate: (input) => ((json) => (json === null ? null : writeJson(json)))(member(input)),
      }
    },
    true,
  ),
  special('JSON_QUOTE(STRING): STRING', (args, context) =>
    strict(STRING, args, (text: string) => quote(text, context)),
  ),
  plain('JSON_UNQUOTE(STRING): STRING', (text: string) => {
    const json = /^".*"$/s.test(text) ? parseJson(text) : undefined
    if (typeof json !== 'string') return text
    // Only the first string must be valid. Quotes after it stay.
    return text
      .slice(1, -1)
      .replace(/\\(?:u[\da-fA-F]{4}|["\\/bfnrt])/g, (escape) => JSON.parse(`"${escape}"`) as string)
  }),
]
