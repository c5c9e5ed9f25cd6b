import { RowtailError } from '@rowtail/core'
import { didYouMean, optionError } from '@rowtail/core/internal'
import { compileSelector } from '@rowtail/routing/internal'
import { type Expression, type Formula, parseFormula, type SelectItem } from '@rowtail/sql'
import { parseSelectItems, rewrite } from '@rowtail/sql/internal'

/** A rule of a pipeline's `transform` list. */
export interface TransformRule {
  /** As errors name it. */
  readonly title: string
  readonly matches: (table: readonly string[]) => boolean
  readonly projection: readonly SelectItem[]
  readonly filter: Formula | undefined
  readonly primaryKey: readonly string[] | undefined
  readonly softDelete: boolean
}

const IDLE_KEYS = ['partition-keys', 'table-options', 'table-options.delimiter']
const KEYS = [
  'source-table',
  'projection',
  'filter',
  'primary-keys',
  'converter-after-transform',
  'description',
  ...IDLE_KEYS,
]

/** Names the rule that a failure belongs to. */
export function inRule<T>(title: string, work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw error instanceof RowtailError
      ? new RowtailError(error.code, `${title}: ${error.message}`, { cause: error })
      : error
  }
}

/** Flink CDC's LIKE searches for a regular expression, in which `%` is only itself. Nobody who writes one means that. */
function asInFlinkCdc(root: Expression, tell: (pattern: string) => void): Expression {
  return rewrite(root, (_, withNewOperands) => callInFlinkCdc(withNewOperands(), tell))
}

function callInFlinkCdc(node: Expression, tell: (pattern: string) => void): Expression {
  if (node.kind !== 'call') return node
  const { at, args } = node
  const call = (name: string, ...own: Expression[]): Expression => ({
    kind: 'call',
    at,
    name,
    args: own,
  })
  if (node.name !== 'LIKE' || args.length > 2)
    return call(node.name.replace('TIMESTAMP_DIFF', 'TIMESTAMPDIFF'), ...args)
  const [like, search, pattern] = [call('LIKE', ...args), call('REGEXP', ...args), args[1]!]
  if (pattern.kind === 'literal')
    return typeof pattern.value === 'string' && pattern.value.includes('%')
      ? (tell(pattern.value), like)
      : search
  return call('IF', call('REGEXP', pattern, parseFormula("'%'").expression), like, search)
}

export function parseTransformRule(
  block: Readonly<Record<string, string>>,
  number: number,
  onMessage: (message: string) => void,
): TransformRule {
  const title = `transform ${number}`
  for (const key of Object.keys(block)) {
    if (!KEYS.includes(key))
      throw optionError(key, `${title} has no option '${key}'`, didYouMean(key, KEYS))
    if (IDLE_KEYS.includes(key)) onMessage(`${title}: '${key}' has no effect on a Kafka sink`)
  }
  const text = (key: string): string | undefined => block[key]?.trim() || undefined
  const [tables, filter, converter] = ['source-table', 'filter', 'converter-after-transform'].map(
    text,
  )
  if (!tables) throw optionError('source-table', `${title} needs 'source-table'`)
  if (converter && converter.toUpperCase() !== 'SOFT_DELETE')
    throw optionError('converter-after-transform', `${title}: the only converter is SOFT_DELETE`)
  const tell = (pattern: string): void =>
    onMessage(
      `${title}: LIKE '${pattern}' has SQL's meaning here; Flink CDC would search for it as a regular expression`,
    )
  const adapted = (formula: Formula | undefined): Formula | undefined =>
    formula && { ...formula, expression: asInFlinkCdc(formula.expression, tell) }
  // A plain value in YAML cannot start with a star. One inside quotes is text.
  const projection = (text('projection') ?? '*').replace(/'(?:[^']|'')*'|\\\*/g, (found) =>
    found === '\\*' ? '*' : found,
  )
  return inRule(title, () => ({
    title,
    matches: compileSelector(tables, 'source-table', onMessage),
    projection: parseSelectItems(projection).map((item) => ({
      ...item,
      formula: adapted(item.formula),
    })),
    filter: adapted(filter ? parseFormula(filter) : undefined),
    primaryKey: text('primary-keys')
      ?.split(/[,;]/)
      .map((name) => name.trim().replace(/^`(.*)`$/, '$1')),
    softDelete: converter !== undefined,
  }))
}
