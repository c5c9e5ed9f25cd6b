import { countOption, didYouMean, optionError, parseOption, timeZone } from '@rowtail/core/internal'
import type { CdcSinkOptions, Route } from '@rowtail/routing'
import { substituteEnv } from '@rowtail/table/internal'
import type { JobOptions } from '../job-options.js'
import { parseYaml } from './parse-yaml.js'
import { parseTransformRule, type TransformRule } from './transform-rules.js'

export type Block = Readonly<Record<string, string>>

/** A pipeline's blocks, with every value as text. */
export interface Pipeline extends Pick<
  CdcSinkOptions,
  'routes' | 'routeMode' | 'schemaChangeBehavior'
> {
  readonly name: string | undefined
  readonly sourceType: string | undefined
  readonly sourceOptions: Block
  readonly sink: Block
  readonly transforms: readonly TransformRule[]
  readonly timeZone: string | undefined
  readonly parallelism: number
  readonly batch: boolean
}

export const without = (block: Block, ...keys: string[]): Block =>
  Object.fromEntries(Object.entries(block).filter(([key]) => !keys.includes(key)))

const BLOCKS = ['source', 'sink', 'route', 'transform', 'pipeline']
const SETTINGS = ['name', 'route-mode', 'schema.change.behavior']
const OF_MYSQL = ['parallelism', 'execution.runtime-mode']
const JAVA_BLOCKS = ['user-defined-function', 'model']
const ROUTE_KEYS = ['source-table', 'sink-table', 'replace-symbol', 'description']

export function parsePipeline(text: string, { env, onMessage = () => {} }: JobOptions): Pipeline {
  const root = mapping(parseYaml(text), 'the pipeline')
  const unknown = Object.keys(root).find((key) => !BLOCKS.includes(key))
  if (unknown !== undefined)
    throw optionError(
      unknown,
      `the block '${unknown}' is not supported`,
      didYouMean(unknown, BLOCKS) ?? `The blocks are: ${BLOCKS.join(', ')}.`,
    )

  const block = (value: unknown, name: string): Block => {
    const entries = Object.entries(mapping(value, name)).map(([key, item]) => {
      if (![item].flat().every((part) => typeof part === 'string'))
        throw optionError(
          key,
          `'${key}' in ${name} must be text`,
          'Spell nested options with dots: a.b: value.',
        )
      return [key, [item].flat().join(';')] as const
    })
    return env ? substituteEnv(Object.fromEntries(entries), env) : Object.fromEntries(entries)
  }
  const java = JAVA_BLOCKS.find((key) => key in mapping(root.pipeline || {}, "'pipeline'"))
  if (java)
    throw optionError(java, `the pipeline's '${java}' loads Java classes, and is not supported`)
  const settings = block(root.pipeline || {}, "'pipeline'")
  const source = block(root.source, "'source'")
  const transforms = [root.transform || []]
    .flat()
    .map((rule, index) =>
      parseTransformRule(block(rule, `transform ${index + 1}`), index + 1, onMessage),
    )
  const used = [
    ...SETTINGS,
    ...(source.type === 'mysql' ? OF_MYSQL : []),
    ...(transforms.length > 0 ? ['local-time-zone'] : []),
  ]
  for (const key of Object.keys(without(settings, ...used)))
    onMessage(`the pipeline's '${key}' has no effect here`)
  const setting = (key: string): string | undefined =>
    used.includes(key) ? settings[key] : undefined
  const zone = setting('local-time-zone')
  if (zone !== undefined) timeZone(zone)
  const routeMode = settings['route-mode']?.toUpperCase() ?? 'ALL_MATCH'
  if (routeMode !== 'ALL_MATCH' && routeMode !== 'FIRST_MATCH')
    throw optionError('route-mode', "'route-mode' takes ALL_MATCH or FIRST_MATCH")
  return {
    name: settings.name,
    sourceType: source.type,
    sourceOptions: without(source, 'type', 'name'),
    transforms,
    timeZone: zone,
    parallelism: parseOption(
      countOption('parallelism'),
      'parallelism',
      setting('parallelism') ?? 1,
    )!,
    batch: /^batch$/i.test(setting('execution.runtime-mode') ?? ''),
    sink: block(root.sink, "'sink'"),
    routes: [root.route || []]
      .flat()
      .map((rule, index) => routeOf(block(rule, `route ${index + 1}`), index + 1)),
    routeMode,
    schemaChangeBehavior: settings['schema.change.behavior'] as Pipeline['schemaChangeBehavior'],
  }
}

function mapping(value: unknown, name: string): Record<string, unknown> {
  if (typeof value === 'object' && value !== null && !Array.isArray(value))
    return value as Record<string, unknown>
  throw optionError('', `${name} ${value ? 'must be a mapping of keys to values' : 'is missing'}`)
}

function routeOf(rule: Block, number: number): Route {
  const {
    'source-table': sourceTable,
    'sink-table': sinkTable,
    'replace-symbol': replaceSymbol,
  } = rule
  const unknown = Object.keys(rule).find((key) => !ROUTE_KEYS.includes(key))
  if (unknown !== undefined)
    throw optionError(
      unknown,
      `route ${number} has no option '${unknown}'`,
      didYouMean(unknown, ROUTE_KEYS),
    )
  if (!sourceTable || !sinkTable)
    throw optionError('route', `route ${number} needs 'source-table' and 'sink-table'`)
  return { sourceTable, sinkTable, replaceSymbol }
}
