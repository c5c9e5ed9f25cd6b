// What may be shown of a setting. The rule is to show only what is known to be harmless, since no list of
// secret names is ever complete. The names of secrets serve only to notice one that stands in a wrong place.

export const HIDDEN = '(hidden)'

const SECRET_NAME =
  /password|passwd|secret|token|user[-._]?info|jaas\.config|keystore\.key|key\.pem|credential(?!s)|api[-._]?key/i

/** A secret's name and the sign that its value follows, or an address with a password. */
const SECRET_ASSIGNMENT = new RegExp(
  `(?:${SECRET_NAME.source})(?:['"]?[ \\t]*[=:]|[ \\t]+\\S)|://[^/@\\s]{0,200}:.{1,500}@`,
  'i',
)

/**
 * The same, where it is surely a setting. A colon alone is not enough, since values such as
 * `shop.user_token:id` pair a table with a column.
 */
const SECRET_SETTING = new RegExp(
  `(?:${SECRET_NAME.source})['"]?[ \\t]*=|(?:\\spassword|(?:sasl|ssl|auth)\\.[\\w.-]{0,60}(?:${SECRET_NAME.source}))[: \\t]|url=\\w+://.{1,700}@|PRIVATE KEY`,
  'i',
)

/** A dotted name and `=` inside a value, where a line break before another setting has been lost. */
const ANY_SETTING = /[a-z]\.[a-z][\w-]{0,60}[ \t]?=/

/** The endings that make a setting harmless although its name has a secret's word in it. */
const ABOUT_A_SECRET = /\.(?:credentials[-.]source|location|class)$/

/** The endings of the settings whose values are names, places or choices. */
const HARMLESS_NAME = new RegExp(
  `(?:^|\\.)(?:${[
    'connector|topic|topic-pattern|format|fields|fields-include|fields-prefix|mode|subject|charset',
    'group\\.id|client\\.id|client\\.rack|group\\.instance\\.id|transactional\\.id|acks|isolation\\.level',
    'auto\\.offset\\.reset|client\\.dns\\.lookup|assignment\\.strategy|(?:de)?serializer|partitioner',
    'class|classes|type|location|protocols?|mechanisms?|algorithm|suites|provider|credentials[-.]source',
    'username|scope|principal|keytab|service\\.name|login\\.conf|login\\.contexts|krb5-conf\\.path',
    'standard|time-zone|specific-offsets|delivery-guarantee|semantic',
  ].join('|')})$`,
)

/** The endings of the settings that are numbers. Under any other name, digits may be a password. */
const NUMERIC_NAME =
  /(?:^|[.-])(?:ms|millis|seconds|bytes|size|records|retries|connection|factor|jitter|level|port|parallelism|interval|timeout)$/

const ADDRESS_NAME = /(?:^|\.)(?:url|bootstrap\.servers|broker\.list)$/
const ENVIRONMENT_VARIABLE = /^\$\{env:\w+\}$/

export function isSecretName(key: string): boolean {
  return SECRET_NAME.test(key)
}

export function isAddressName(key: string): boolean {
  return ADDRESS_NAME.test(key)
}

/** Whether a text holds something like `password=`, as a value does that has run into the next setting. */
export function holdsSecret(text: string): boolean {
  return SECRET_ASSIGNMENT.test(text) || text.includes('PRIVATE KEY')
}

/** Whether a setting is known to be harmless by its name, and its value fits that. An address is not. */
export function isHarmless(key: string, text: string): boolean {
  if (text === '' || ENVIRONMENT_VARIABLE.test(text)) return true
  if (holdsSecret(text) || text.includes('\n') || ANY_SETTING.test(text)) return false
  if (isSecretName(key)) return ABOUT_A_SECRET.test(key)
  if (HARMLESS_NAME.test(key)) return true
  return (
    /^(?:true|false)$/i.test(text) ||
    (NUMERIC_NAME.test(key) && /^-?[\d.]+ ?[a-z]{0,7}$/.test(text))
  )
}

/**
 * A list of addresses, cut at its commas. People paste a password as it is, commas and all. So a comma
 * parts two addresses only if a scheme follows it, or if no `@` comes before the next scheme.
 */
export function splitAddresses(list: string): string[] {
  return list.split(/,(?=\s*\w+:\/\/)/).flatMap((part) => {
    const afterLogin = part.lastIndexOf('@') + 1
    const [first, ...others] = part.slice(afterLogin).split(',')
    return [part.slice(0, afterLogin) + first!, ...others]
  })
}

const HOST_AND_PATH =
  /^(?:[\p{L}\p{N}._-]+|\[[\w:.%]+\]|<[\w :-]*>|\$\{[\w:.]+\})(?::\d{1,5})?(?:\/[\w./~%-]*)?$/u

/**
 * Addresses with `inPlaceOfLogin` for each login, and with no query. It gives `undefined` if what
 * remains is not hosts, ports and paths, since it may then be a login that lacks its `@`.
 */
export function withoutLogins(list: string, inPlaceOfLogin = ''): string | undefined {
  const addresses: string[] = []
  for (const address of splitAddresses(list)) {
    const [, scheme = '', login, rest = ''] = /^(\s*\w+:\/\/)?(.*@)?([^?#]*)/s.exec(address)!
    if (!rest.split(';').every((host) => HOST_AND_PATH.test(host.trim()))) return undefined
    addresses.push(scheme + (login === undefined ? '' : inPlaceOfLogin) + rest)
  }
  return addresses.join(',')
}

/** A setting's value, fit to be shown. */
export function showSetting(key: string, text: string): string {
  if (isHarmless(key, text)) return text
  const address = isAddressName(key) ? withoutLogins(text, `${HIDDEN}@`) : undefined
  return address ?? HIDDEN
}

/** Whether a text is spelled as the names of settings are. A line of a key or a token is not. */
export function isSettingName(text: string): boolean {
  const isDotted = /^[a-z][a-z\d_-]*(?:\.[\w-]*)+$/.test(text)
  const isWord = /^[a-z][a-z_-]{0,39}$/.test(text)
  // A name that has lost its `=` goes on into its value.
  const runsOn = /(?:password|secret|token|user[-.]info|jaas\.config)(?!s?(?:$|[.-]))/.test(text)
  return (isDotted || isWord) && !runsOn
}

function hideLogin(whole: string, scheme: string, rest: string): string {
  const loginEnd = rest.lastIndexOf('@')
  return loginEnd < 0 ? whole : scheme + HIDDEN + rest.slice(loginEnd)
}

/** Free text with the rest of each line hidden from where a secret or a login may start. */
export function hideSecrets(text: string): string {
  const afterName = new RegExp(`((?:${SECRET_NAME.source})['"]?[ \\t]*[=:]|PRIVATE KEY).*`, 'gi')
  return text.replace(afterName, `$1${HIDDEN}`).replace(/(\w:\/\/)(.*)/g, hideLogin)
}

/** Whether the value of a setting that is no secret holds one, as when a line break or a quote was lost. */
export function runsIntoSecret(key: string, text: string): boolean {
  const mayHoldSecret = isSecretName(key) && !ABOUT_A_SECRET.test(key)
  if (mayHoldSecret || /(?:\.properties|\.certificates|\.chain|\.pem|\.config|schema)$/.test(key))
    return false
  // A login and a query may be spelled in any way, and are never shown.
  if (!isAddressName(key)) return SECRET_SETTING.test(text)
  const parts = text.split('/').map((part) => part.slice(part.lastIndexOf('@') + 1))
  return SECRET_SETTING.test(parts.join('/').split('?', 1)[0]!)
}
