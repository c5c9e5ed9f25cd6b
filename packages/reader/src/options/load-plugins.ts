import { defineFormat, type Format, type FormatDefinition, RowtailError } from '@rowtail/core'
import { isRow, wrongCall } from '@rowtail/core/internal'
import { importDefault } from '@rowtail/files/internal'
import { defineRegistryFormat, type RegistryFormatDefinition } from '@rowtail/registry'
import { formats } from '@rowtail/table'
import type { TableOptions } from './scan-options.js'

const HINT = 'Its default export must be { name, decode }, or a list of such formats.'

/** The formats that `--plugin` adds. Code is loaded from here alone, and never from data. */
export async function loadPlugins(plugins: TableOptions['plugin'] = []): Promise<Format[]> {
  const added: Format[] = []
  for (const plugin of [plugins].flat()) {
    const named = typeof plugin === 'string' ? `the plugin '${plugin}'` : 'the plugin'
    const exported =
      typeof plugin === 'string' ? await importDefault(plugin, '.', 'plugin') : plugin
    const listed: unknown[] = [exported].flat()
    if (listed.length === 0 || !listed.every(isRow))
      throw wrongCall(`${named} exports no format`, HINT)
    for (const format of listed.map((one: object) => toFormat(one, named))) {
      if ([...formats, ...added].some(({ name }) => name === format.name))
        throw wrongCall(
          `${named} defines '${format.name}', which is a format already`,
          'Give it another name.',
        )
      added.push(format)
    }
  }
  return added
}

function toFormat(exported: object, named: string): Format {
  if ('create' in exported)
    return { changelog: false, options: {}, metadata: {}, ...exported } as Format
  try {
    return 'schemaType' in exported
      ? defineRegistryFormat(exported as RegistryFormatDefinition)
      : defineFormat(exported as FormatDefinition)
  } catch (error) {
    throw error instanceof RowtailError
      ? wrongCall(`${named} is wrong: ${error.reason}`, HINT)
      : error
  }
}
