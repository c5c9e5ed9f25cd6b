// Text that a JSON message must have in its bytes if a search is to find it. Where that is in doubt, there is none.
import { javaTrim } from '@rowtail/core/internal'
import type { Expression } from '@rowtail/sql'
import { isOfRecord } from '../read/condition-watch.js'

/** A message must hold one of these texts, spelled in any way that JSON allows. */
export interface Needles {
  readonly texts: readonly string[]
  /** Whether they are to be found in any letter case, and in a key, a header or a number too. */
  readonly loose: boolean
}

/** Whether a number, a boolean or NULL may equal this text, or turn into it, with other bytes in the message. */
function isCoerced(text: string): boolean {
  // Java trims control characters, and reads a type's letter at the end and hexadecimal floats.
  const word = javaTrim(text).trim().toLowerCase()
  if (/^[\s\d.e+-]*[df]?$|^[+-]?0x/.test(word)) return true
  return 'true false yes no null +nan -nan +infinity -infinity'.includes(word)
}

/**
 * A list or an object is compared as a text such as `{k=v, tags=[a, b]}`, whose punctuation is not in the
 * message. So a text is cut at that punctuation, and each part then lies within one key or one value.
 */
function partsOf(text: string): string[] {
  return text.split(/[{}[\]=,]/).map((part) => part.replace(/^ /, ''))
}

const longest = (texts: readonly string[]): string | undefined =>
  texts.toSorted((a, b) => b.length - a.length)[0]

function isField(node: Expression): boolean {
  if (node.kind === 'name') return !isOfRecord(node.name)
  if (node.kind === 'call') return node.name === '[]' && isField(node.args[0]!)
  return node.kind === 'field' && isField(node.of)
}

const textOf = (node: Expression): string | undefined =>
  node.kind === 'literal' && node.type.kind === 'VARCHAR' ? (node.value as string) : undefined

function textsOf(node: Expression): string[] | undefined {
  if (node.kind !== 'call') return undefined
  const { name, args } = node
  if (name === 'AND' || name === 'OR') {
    const each = args.map(textsOf)
    if (name === 'OR') return each.includes(undefined) ? undefined : (each as string[][]).flat()
    const shortest = (texts: readonly string[]): number =>
      Math.min(...texts.map(({ length }) => length))
    return each.filter((texts) => texts !== undefined).sort((a, b) => shortest(b) - shortest(a))[0]
  }
  if (args.length !== 2 || (name !== '=' && name !== 'LIKE')) return undefined
  const [field, literal] = name === '=' && !isField(args[0]!) ? args.toReversed() : args
  const written = isField(field!) ? textOf(literal!) : undefined
  if (written === undefined) return undefined
  const fixedTexts = name === 'LIKE' ? written.split(/[%_\\]/) : [written]
  const usable = fixedTexts
    .flatMap(partsOf)
    .filter((part) => !isCoerced(part) && !/\p{Surrogate}/u.test(part))
  const needle = longest(usable)
  return needle === undefined ? undefined : [needle]
}

export function needlesOfCondition(condition: Expression): Needles | undefined {
  const texts = textsOf(condition)
  // Each text costs a pass over the bytes.
  return texts && texts.length <= 20 ? { texts, loose: false } : undefined
}

/** The longest part of the text that lies within one of JSON's tokens, and whose letters have cases in ASCII alone. */
export function needlesOfText(text: string): Needles | undefined {
  const parts = text.includes('\\') ? [] : (text.match(/(?:(?![{}[\]:,"=])[ -~]|\p{Lo})+/gu) ?? [])
  const part = longest(
    parts.flatMap((own) => (/^[\d.eE+-]*$/.test(own) ? (own.match(/\d{4,}/g) ?? []) : own)),
  )
  return part === undefined ? undefined : { texts: [part], loose: true }
}
