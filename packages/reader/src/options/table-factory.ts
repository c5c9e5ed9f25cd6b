import { existsSync } from 'node:fs'
import type { Column } from '@rowtail/core'
import { wrongCall } from '@rowtail/core/internal'
import { readText } from '@rowtail/files/internal'
import { parseScript, type Script } from '@rowtail/sql'
import { createTable, type Table, type TableEnvironment, tableFromSql } from '@rowtail/table'
import { usesRegistry } from '@rowtail/table/internal'
import { clientProperties, readConfig } from './client-properties.js'
import { registryFromFlags, splitRegistryOptions, withPrefix } from './registry-options.js'
import type { NoticeListener, Options, ScanOptions } from './scan-options.js'

/** Makes the table that the flags describe, with further options such as a detected format. */
export type TableFactory = (more?: Options, changes?: TableChanges) => Table

export interface TableChanges extends Pick<TableEnvironment, 'schemaSource' | 'keyIsGuessed'> {
  readonly columns?: readonly Column[] | undefined
}

type Plugins = TableEnvironment['formats']

const isSetting = (key: string): boolean => /^(?:table|security\.kerberos)\./.test(key)

/** Options for the key's registry alone stay as they are. Those for both are spelled once the formats are known. */
function ownOptions({ option = {} }: ScanOptions, plugins: Plugins): Options {
  const keys = Object.entries(option).filter(([key]) => key.startsWith('key.'))
  return { ...splitRegistryOptions(option, plugins).rest, ...Object.fromEntries(keys) }
}

/** The `WITH` options that flags give, which override those of a `CREATE TABLE`. */
function optionsFromFlags(flags: ScanOptions, plugins: Plugins, onNotice: NoticeListener): Options {
  const topics = [flags.topic ?? []].flat()
  const properties = Object.entries(clientProperties(flags, onNotice)).map(
    ([key, value]) => [`properties.${key}`, value] as const,
  )
  return {
    ...Object.fromEntries(
      Object.entries(ownOptions(flags, plugins)).filter(([key]) => !isSetting(key)),
    ),
    ...Object.fromEntries(properties),
    ...(topics.length > 0 && { topic: topics.flatMap((list) => list.split(',')).join(';') }),
    ...(flags.format && { format: flags.format }),
    ...(flags.keyFormat && { 'key.format': flags.keyFormat }),
  }
}

/** The script that `table` holds or names. */
export function readScript(
  { table, encoding }: ScanOptions,
  onNotice: NoticeListener,
): Script | undefined {
  if (table === undefined) return undefined
  const isSql = /\bCREATE\s[^]*\bTABLE\s[^]*\(/i.test(table) && !existsSync(table)
  return parseScript(isSql ? table : readText(table, encoding, onNotice))
}

export function tableFactory(
  options: ScanOptions,
  environment: Omit<TableEnvironment, 'onNotice'> & { readonly forWriting?: boolean },
  onNotice: NoticeListener,
  script: Script | undefined = readScript(options, onNotice),
): TableFactory {
  const flags = readConfig(options, onNotice)
  if (flags.name !== undefined && !script) throw wrongCall('--name needs --table')
  const given = optionsFromFlags(flags, environment.formats, onNotice)
  const settings = Object.fromEntries(
    Object.entries(flags.option ?? {}).filter(([key]) => isSetting(key)),
  )
  const { name } = flags
  const registry = registryFromFlags(flags, environment.formats)

  return (more = {}, { schemaSource, keyIsGuessed, ...changes } = {}) => {
    const columns = changes.columns ?? flags.columns
    const chosen = { ...given, ...more }
    const common = { env: process.env, keyIsGuessed, ...environment, columns, settings }
    const build = (options: Options, source = schemaSource): Table =>
      script
        ? tableFromSql(script, { ...common, name, options, schemaSource: source })
        : createTable(
            { columns, settings, options: withUpsertSpelling(options) },
            { ...common, schemaSource: source },
          )
    if (Object.keys(registry).length === 0) return build(chosen)
    // The option's key depends on the formats, and on how the table names them.
    const draft = build(chosen, () => Promise.resolve(undefined))
    const prefixes = { value: 'format' in draft.options ? '' : 'value.', key: 'key.' }
    const urls = (['value', 'key'] as const).flatMap((part) => {
      const format = draft.formats[part]
      if (!format || !usesRegistry(format)) return []
      const entries = Object.entries(withPrefix(`${prefixes[part]}${format.name}.`, registry))
      // One id cannot be both halves'. Given for the whole registry, it is the value's.
      return part === 'key' ? entries.filter(([key]) => !key.endsWith('.use.schema.id')) : entries
    })
    return build({ ...Object.fromEntries(urls), ...chosen })
  }
}

/** `--format` is the value's format, which an upsert table calls `value.format`. */
function withUpsertSpelling(options: Options): Options {
  const { format, ...rest } = options
  return format && options.connector?.startsWith('upsert')
    ? { 'value.format': format, ...rest }
    : options
}
