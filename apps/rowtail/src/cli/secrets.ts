import {
  holdsSecret,
  isAddressName,
  isHarmless,
  isSecretName,
  keysOf,
  showSetting,
  withoutLogins,
} from '@rowtail/core/internal'
import { formats, type Table } from '@rowtail/table'
import { connectorOptions } from '@rowtail/table/internal'

type Options = Readonly<Record<string, string>>

/** The declaration of one of a table's options. Free text in a plugin's option may be a key, so that has none. */
function declarationOf(table: Table, key: string): { readonly secret?: boolean } | undefined {
  const own = Object.values(connectorOptions).find((option) => keysOf({ option }).includes(key))
  if (own) return own
  const unprefixed = key.replace(/^(?:key|value)\./, '')
  return [table.formats.value, table.formats.key]
    .filter((format) => format !== undefined)
    .flatMap((format) =>
      Object.values(format.options).filter(
        (option) =>
          (formats.includes(format) || option.takes !== 'text') &&
          keysOf({ option }).some((spelling) => `${format.name}.${spelling}` === unprefixed),
      ),
    )[0]
}

function isHarmlessOption(table: Table, key: string, text: string): boolean {
  if (isHarmless(key, text)) return true
  const declaration = declarationOf(table, key)
  const mayBeSecret = isAddressName(key) || isSecretName(key) || holdsSecret(text)
  return declaration !== undefined && !declaration.secret && !mayBeSecret
}

/** The value of a table's option, fit to be shown. */
export function showOption(table: Table, key: string, text: string): string {
  return isHarmlessOption(table, key, text) ? text : showSetting(key, text)
}

function variableFor(key: string): string {
  const name = key.replace(/^properties\./, 'kafka.').replace(/\W+/g, '_')
  return `\${env:${name.toUpperCase()}}`
}

/**
 * A table's options, fit to be stored. An address loses its login, and a secret becomes the name of an
 * environment variable. A client property that Rowtail does not know is left out, with a remark.
 */
export function withoutSecrets(
  table: Table,
  given: Options,
): { options: Options; remarks: string[] } {
  const options: Record<string, string> = {}
  const remarks: string[] = []
  for (const [key, text] of Object.entries(given)) {
    const isNeeded =
      !key.startsWith('properties.') || isSecretName(key) || /^properties\.(?:ssl|sasl)\./.test(key)
    // An address without its query would be another one.
    const isPlainAddress =
      isAddressName(key) && !text.slice(text.lastIndexOf('@') + 1).includes('?')
    if (isHarmlessOption(table, key, text)) options[key] = text
    else if (isPlainAddress) options[key] = withoutLogins(text) ?? variableFor(key)
    else if (isNeeded || isAddressName(key)) options[key] = variableFor(key)
    else remarks.push(`'${key}' is left out, since it may hold a secret`)
  }
  return { options, remarks }
}
