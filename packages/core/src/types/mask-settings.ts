// An error in SQL shows its line, and a line of options may hold a password. The text is broken, or there
// would be no error, so its quotes cannot be trusted to say where a value starts and ends. Instead, all
// from the start of a list of settings is masked, but for what is plainly a name or a harmless setting.
import { hideSecrets, isSettingName, showSetting } from '../secrets.js'

/** Where settings start: at their clause, or at a quoted name with a dot if that clause is misspelt. */
const SETTINGS_START =
  /\b(?:WITH|OPTIONS)\s*\(|(?:^|;)[ \t]*SET\b|(?='[a-z-]+(?:\.[\w-]+)+'\s*=)/gim
const SETTINGS_END =
  /(?:^|;)[ \t]*(?:CREATE|INSERT|SELECT|ALTER|DROP|USE|BEGIN|EXECUTE|END)\s|(?<=['\s,])\)\s*(?:\*\/|LIKE\s|AS\s)/gim

/** A quoted name, with its value if that is whole: quoted text, or a variable that was not filled in. */
const QUOTED_SETTING =
  /'([^'\s]{1,200})'(?:\s*=\s*(?:'([^'\r\n]*)'|(\$\{[\w.:-]+\}))(?=\s*(?:[,);]|--|$))|(?=\s*=))/gm

/** Stars for all but the spaces, and the quotes and commas that stand around a word. */
function mask(text: string): string {
  return text.replace(/\S+/g, (word) => {
    const opening = /^[=(]?['"‘“]?/.exec(word)![0]
    const closing = /['"’”]?[,，]?\)?;?$/.exec(word.slice(opening.length).slice(-4))![0]
    return opening + '*'.repeat(word.length - opening.length - closing.length) + closing
  })
}

function maskList(list: string): string {
  let masked = ''
  for (const { 0: whole, 1: key, 2: quoted, 3: variable, index } of list.matchAll(QUOTED_SETTING)) {
    if (!isSettingName(key!)) continue
    const value = quoted ?? variable
    const isPlain = value !== undefined && (value.length <= 2 || showSetting(key!, value) === value)
    masked += mask(list.slice(masked.length, index)) + (isPlain ? whole : `'${key}'`)
  }
  return masked + mask(list.slice(masked.length))
}

/** The text at the same length, with stars for what may be secret. */
export function maskSettings(sql: string): string {
  const parts: string[] = []
  for (let done = 0; done < sql.length;) {
    SETTINGS_START.lastIndex = done
    const listStart = SETTINGS_START.test(sql) ? SETTINGS_START.lastIndex : sql.length
    SETTINGS_END.lastIndex = listStart + 1
    const listEnd = SETTINGS_END.exec(sql)?.index ?? sql.length
    parts.push(sql.slice(done, listStart), maskList(sql.slice(listStart, listEnd)))
    done = listEnd
  }
  return parts.join('').replace(/[^\r\n]+/g, maskMisplacedSecret)
}

/** The start of a line of YAML or of properties, which no line of SQL has. */
const FOREIGN_SETTING = /^\s*(?:- )?(?:[\w.-]{1,200}:\s|[\w-]{1,100}\.[\w.-]{1,200}=)/

/** A file of another kind, such as properties, may have been given as SQL. */
function maskMisplacedSecret(line: string): string {
  const name = FOREIGN_SETTING.exec(line)?.[0]
  if (name) return name + mask(line.slice(name.length))
  const hidden = hideSecrets(line)
  let same = 0
  while (same < line.length && hidden[same] === line[same]) same++
  return line.slice(0, same) + mask(line.slice(same))
}
