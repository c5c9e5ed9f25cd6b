import { resolve } from 'node:path'
import { pathToFileURL } from 'node:url'
import { optionError } from '@rowtail/core/internal'

/** Loads a user's module, and gives its default export. `option` is the one that named it. */
export async function importDefault(
  path: string,
  directory: string,
  option: string,
): Promise<unknown> {
  const url = pathToFileURL(resolve(directory, path)).href
  try {
    const { default: exported } = (await import(url)) as {
      default?: { __esModule?: true; default?: unknown }
    }
    // TypeScript's and Babel's CommonJS output has its default export one level further in.
    return exported?.__esModule ? exported.default : exported
  } catch (error) {
    const cause =
      (error as { url?: string } | null)?.url === url
        ? 'there is no such file'
        : String(error).split('\n')[0]
    throw optionError(option, `'${path}' cannot be loaded: ${cause}`)
  }
}
