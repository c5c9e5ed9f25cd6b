import { field } from '../evaluate/field.js'
import { RowtailError, type SqlType, type Value } from '@rowtail/core'
import {
  checkTotalLength,
  compileRowBuilder,
  entryTypes,
  formatShape,
  identityOf,
  isBinary,
  isText,
  STRING,
} from '@rowtail/core/internal'
import { align, compareUntyped } from '../evaluate/compare.js'
import { convert, unify } from '../evaluate/convert.js'
import {
  BIGINT,
  BOOLEAN,
  type Builder,
  constantOf,
  type Context,
  INT,
  mismatch,
  type Operand,
  strict,
  unlessNull,
} from '../evaluate/operand.js'
import { type Declaration, plain, special } from './declare.js'

type List = Value[]
type Entries = Map<Value, Value>

const elementOf = ({ type }: Operand): SqlType => ({
  ...(type as SqlType & { kind: 'ARRAY' }).element,
  nullable: true,
})
const entriesOf = ({ type }: Operand): [SqlType, SqlType] =>
  entryTypes(type as SqlType & { kind: 'MAP' })
const arrayOf = (element: SqlType): SqlType => ({ kind: 'ARRAY', element, nullable: true })

/** `list[1]` is the first element. An index or key that is not there gives NULL. */
const element: Builder = ([of, index], context) => {
  const { type } = of!
  if (type.kind === 'ARRAY') {
    const at = convert(index!, BIGINT, context)
    if (((constantOf(at) as bigint | null) ?? 1n) < 1n) {
      const reason = "an array's index starts at 1"
      context.refuses(reason)
      context.warns(reason)
    }
    const result = strict(
      elementOf(of!),
      [of!, at],
      (items: List, place: bigint) => items[Number(place) - 1] ?? null,
    )
    return type.nullable
      ? result
      : unlessNull(
          result,
          'Flink may make up an element outside an array that is written out',
          context,
        )
  }
  if (type.kind === 'NULL') return of!
  if (type.kind === 'ROW') {
    const name = constantOf(index)
    if (typeof name === 'string') return field(of!, name)
  }
  if (type.kind !== 'MAP' && type.kind !== 'MULTISET')
    throw mismatch(`${formatShape(type)} has no elements`)
  const [key, item] = entryTypes(type)
  const byIdentity = (map: Entries, at: Value): Value =>
    [...map].find(([own]) => identityOf(own, key) === identityOf(at, key))?.[1] ?? null
  const wanted = isText(key) && isText(index!.type) ? index! : convert(index!, key, context)
  return strict(
    { ...item, nullable: true },
    [of!, wanted],
    isBinary(key) || key.kind === 'ROW'
      ? byIdentity
      : (map: Entries, at: Value) => map.get(at) ?? null,
  )
}

/** A function of an array and an item, which may be NULL. `same` says whether an element is that item. */
function withItem(
  result: (list: SqlType) => SqlType,
  compute: (items: List, same: (item: Value) => boolean, item: Value) => Value,
): Builder {
  return ([given, wanted], context) => {
    const [sample, item] = unify(
      [{ type: elementOf(given!), evaluate: () => null }, wanted!],
      context,
    ) as [Operand, Operand]
    const own = elementOf(given!)
    if (sample.type.kind !== own.kind && !isText(own))
      context.refuses(`${formatShape(wanted!.type)} is no ${formatShape(own)}`)
    const list = convert(given!, arrayOf(sample.type), context)
    const itemType = own.kind === 'VARIANT' ? wanted!.type : sample.type
    return {
      type: result(arrayOf(sample.type)),
      evaluate(input) {
        const [items, value] = [list.evaluate(input) as List | null, item.evaluate(input)]
        const identity = identityOf(value, itemType)
        return (
          items && compute(items, (other) => identityOf(other, sample.type) === identity, value)
        )
      },
    }
  }
}

/** A function of arrays of one type. `distinct` keeps the first of each value. */
function ofLists(
  compute: (
    lists: List[],
    tools: { distinct: (items: List) => List; within: (items: List) => (item: Value) => boolean },
  ) => List,
): Builder {
  return (given, context) => {
    const args = unify(given, context)
    const identity = (item: Value): string => identityOf(item, elementOf(args[0]!))
    const distinct = (items: List): List => {
      const seen = new Set<string>()
      return items.filter((item) => !seen.has(identity(item)) && seen.add(identity(item)))
    }
    const within = (items: List): ((item: Value) => boolean) =>
      (
        (all) => (item) =>
          all.has(identity(item))
      )(new Set(items.map(identity)))
    return strict(args[0]!.type, args, (...lists: List[]) => compute(lists, { distinct, within }))
  }
}

/** Sorts what is not NULL. Undeclared values sort as numbers, or else as text. */
function sorter(list: Operand, context: Context): (items: List) => List {
  const sample = { type: elementOf(list), evaluate: () => null }
  const order =
    sample.type.kind === 'VARIANT' ? compareUntyped : align([sample, sample], context)[1]
  if (/^(?:ROW|ARRAY|MAP)$/.test(sample.type.kind))
    throw mismatch(`${formatShape(sample.type)} has no order`)
  return (items) => (items.filter((item) => item !== null) as never[]).sort(order)
}

const sort: Builder = (args, context) => {
  const sorted = sorter(args[0]!, context)
  return strict(
    args[0]!.type,
    args,
    (items: List, ascending: boolean = true, nullsFirst: boolean = ascending) => {
      const [values, nulls] = [
        ascending ? sorted(items) : sorted(items).reverse(),
        items.filter((item) => item === null),
      ]
      return nullsFirst ? [...nulls, ...values] : [...values, ...nulls]
    },
  )
}

const extreme =
  (at: 0 | -1): Builder =>
  (args, context) => {
    const sorted = sorter(args[0]!, context)
    return strict(elementOf(args[0]!), args, (items: List) => sorted(items).at(at) ?? null)
  }

function slice(items: List, start: number, end: number = items.length): List {
  const place = (index: number): number => (index < 0 ? index + items.length + 1 : index)
  return items.slice(Math.max(1, place(start)) - 1, place(end) === 0 ? 1 : Math.max(0, place(end)))
}

const join: Builder = ([list, ...rest], context) => {
  const own = elementOf(list!)
  if (!isText(own)) context.refuses('it takes an array of text')
  const texts = isText(own) ? list! : convert(list!, arrayOf(STRING), context)
  return strict(
    STRING,
    [texts, ...rest],
    (items: (string | null)[], between: string, filler?: string) =>
      items.flatMap((item) => item ?? filler ?? []).join(between),
  )
}

const map: Builder = (args, context) => {
  if (args.length === 0 || args.length % 2 === 1)
    throw mismatch('a MAP takes keys and values in pairs')
  const [keys, items] = [0, 1].map((side) =>
    unify(
      args.filter((_, at) => at % 2 === side),
      context,
      'planner',
    ),
  ) as [Operand[], Operand[]]
  return {
    type: { kind: 'MAP', key: keys[0]!.type, value: items[0]!.type, nullable: false },
    evaluate: (input) =>
      new Map(keys.map((key, at) => [key.evaluate(input), items[at]!.evaluate(input)])),
  }
}

const row: Builder = (args) => {
  const fields = args.map(({ type }, index) => ({ name: `EXPR$${index}`, type }))
  const build = compileRowBuilder(fields.map(({ name }) => name))
  return {
    type: { kind: 'ROW', fields, nullable: false },
    evaluate: (input) => build(args.map((arg) => arg.evaluate(input))),
  }
}

function only(items: List): Value {
  if (items.length > 1)
    throw new RowtailError('INVALID_VALUE', `the array has ${items.length} elements, and not one`)
  return items[0] ?? null
}

function zip(keys: List, values: List): Entries {
  if (keys.length !== values.length)
    throw new RowtailError(
      'INVALID_VALUE',
      `there are ${keys.length} keys for ${values.length} values`,
    )
  return new Map(keys.map((key, at) => [key, values[at]!]))
}

const same = (type: SqlType): SqlType => type

export const collections: readonly Declaration[] = [
  special('[](T, T): T', element),
  special('ARRAY(T, T...): ARRAY', (args, context) => {
    const items = unify(args, context, 'planner')
    return {
      type: { ...arrayOf(items[0]!.type), nullable: false },
      evaluate: (input) => items.map((item) => item.evaluate(input)),
    }
  }),
  special('MAP(T...): MAP', map),
  special('ROW(T, T...): ROW', row),
  plain('CARDINALITY(ARRAY): INT', (items: List) => items.length),
  plain('CARDINALITY(MAP): INT', (entries: Entries) => entries.size),
  special('ELEMENT(ARRAY): T', (args) => strict(elementOf(args[0]!), args, only)),
  special(
    'ARRAY_CONTAINS(ARRAY, T): BOOLEAN',
    withItem(
      () => BOOLEAN,
      (items, is) => items.some(is),
    ),
  ),
  special(
    'ARRAY_POSITION(ARRAY, T): INT',
    withItem(
      () => INT,
      (items, is, item) => (item === null ? null : items.findIndex(is) + 1),
    ),
  ),
  special(
    'ARRAY_APPEND(ARRAY, T): ARRAY',
    withItem(same, (items, _, item) => [...items, item]),
  ),
  special(
    'ARRAY_PREPEND(ARRAY, T): ARRAY',
    withItem(same, (items, _, item) => [item, ...items]),
  ),
  special(
    'ARRAY_REMOVE(ARRAY, T): ARRAY',
    withItem(same, (items, is) => items.filter((item) => !is(item))),
  ),
  special(
    'ARRAY_DISTINCT(ARRAY): ARRAY',
    ofLists(([items], { distinct }) => distinct(items!)),
  ),
  special(
    'ARRAY_REVERSE(ARRAY): ARRAY',
    ofLists(([items]) => items!.toReversed()),
  ),
  special(
    'ARRAY_CONCAT(ARRAY, ARRAY...): ARRAY',
    ofLists((lists) => {
      checkTotalLength(lists)
      return lists.flat(1)
    }),
  ),
  special(
    'ARRAY_UNION(ARRAY, ARRAY): ARRAY',
    ofLists((lists, { distinct }) => distinct(lists.flat(1))),
  ),
  special(
    'ARRAY_INTERSECT(ARRAY, ARRAY): ARRAY',
    ofLists(([a, b], { distinct, within }) => distinct(a!.filter(within(b!)))),
  ),
  special(
    'ARRAY_EXCEPT(ARRAY, ARRAY): ARRAY',
    ofLists(([a, b], { distinct, within }) =>
      ((has) => distinct(a!.filter((item) => !has(item))))(within(b!)),
    ),
  ),
  special('ARRAY_SLICE(ARRAY, INT, INT?): ARRAY', (args) => strict(args[0]!.type, args, slice)),
  special('ARRAY_SORT(ARRAY, BOOLEAN?, BOOLEAN?): ARRAY', sort),
  special('ARRAY_MIN(ARRAY): T', extreme(0)),
  special('ARRAY_MAX(ARRAY): T', extreme(-1)),
  special('ARRAY_JOIN(ARRAY, STRING, STRING?): STRING', join),
  special('MAP_KEYS(MAP): ARRAY', (args) =>
    strict(arrayOf(entriesOf(args[0]!)[0]), args, (entries: Entries) => [...entries.keys()]),
  ),
  special('MAP_VALUES(MAP): ARRAY', (args) =>
    strict(arrayOf(entriesOf(args[0]!)[1]), args, (entries: Entries) => [...entries.values()]),
  ),
  special('MAP_ENTRIES(MAP): ARRAY', (args) => {
    const fields = entriesOf(args[0]!).map((type, at) => ({
      name: at === 0 ? 'key' : 'value',
      type,
    }))
    return strict(arrayOf({ kind: 'ROW', fields, nullable: true }), args, (entries: Entries) =>
      [...entries].map(([key, value]) => ({ key, value })),
    )
  }),
  special('MAP_FROM_ARRAYS(ARRAY, ARRAY): MAP', (args) =>
    strict(
      { kind: 'MAP', key: elementOf(args[0]!), value: elementOf(args[1]!), nullable: true },
      args,
      zip,
    ),
  ),
  special('MAP_UNION(MAP, MAP...): MAP', (given, context) => {
    const args = unify(given, context)
    return strict(
      args[0]!.type,
      args,
      (...maps: Entries[]) => new Map(maps.flatMap((entries) => [...entries])),
    )
  }),
]
