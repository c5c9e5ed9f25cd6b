// The paths of Jayway's JsonPath, which Flink uses.
import { showText } from '@rowtail/core/internal'
import { Untranslatable } from '../evaluate/operand.js'
import { isScalar, type Json, JsonNumber } from './json-tree.js'

export interface JsonPath {
  readonly lax: boolean
  /** Gives `undefined` where the path leads nowhere, which is an error in strict mode. */
  read(json: Json): Json | undefined
}

interface Step {
  /** Whether it may give several values, which makes the result a list. */
  readonly several: boolean
  /** `undefined` where it does not suit the value. */
  take(json: Json): Json[] | undefined
}

const STEP =
  /^(?:(\.\.?)?\[ *(?:(\*)|'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|(-?\d+(?: *, *-?\d+)*)|(-?\d*):(-?\d*)) *\]|(\.\.?)(?:(\*)|(?:length|size)(\(\))$|([^.[ (]+)(?![^.[])))/

const childrenOf = (json: Json): Json[] | undefined =>
  Array.isArray(json) ? json : json instanceof Map ? [...json.values()] : undefined

function stepOf([
  ,
  ,
  all,
  single,
  double,
  indexes,
  from,
  to,
  ,
  star = all,
  size,
  name = (single ?? double)?.replace(/\\(.)/g, '$1'),
]: RegExpExecArray): Step {
  if (star) return { several: true, take: (json) => childrenOf(json) ?? [] }
  if (size)
    return {
      several: false,
      take: (json) => [isScalar(json) ? null : new JsonNumber(`${childrenOf(json)!.length}`)],
    }
  if (name !== undefined)
    return {
      several: false,
      take: (json) => (json instanceof Map && json.has(name) ? [json.get(name)!] : undefined),
    }
  const places = indexes?.split(',').map(Number)
  const pick = (list: Json[]): Json[] =>
    places
      ? places.flatMap((at) => (list.at(at) === undefined ? [] : [list.at(at)!]))
      : list.slice(Number(from || 0), to ? Number(to) : undefined)
  return {
    several: places?.length !== 1,
    take: (json) => (Array.isArray(json) ? pick(json) : undefined),
  }
}

function withDescendants(json: Json): Json[] {
  return [json, ...(childrenOf(json) ?? []).flatMap(withDescendants)]
}

/** Gives `undefined` for text that is no path. */
export function parseJsonPath(text: string): JsonPath | undefined {
  const [, mode = '', spec = ''] = /^(?:\s*(strict|lax)\s+)?(.*)$/is.exec(text)!
  const lax = mode.toLowerCase() === 'lax'
  const steps: Step[] = []
  let rest = spec.trim().replace(/^[$@]|^/, (root) => (root ? '' : '.'))
  for (let match; (match = STEP.exec(rest)); rest = rest.slice(match[0].length)) {
    const step = stepOf(match)
    const deep = (match[1] ?? match[8]) === '..'
    if (match[10] && steps.some(({ several }) => several)) break
    if (deep && match[11] === undefined) break
    steps.push(
      deep
        ? {
            several: true,
            take: (json) => withDescendants(json).flatMap((inner) => step.take(inner) ?? []),
          }
        : step,
    )
  }
  if (/\(|['"] *,|^\.\.[*[]/.test(rest))
    throw new Untranslatable(`in the JSON path ${showText(text)}, ${showText(rest)}`)
  if (rest !== '') return undefined
  return {
    lax,
    read(json) {
      let [found, several] = [[json], false]
      for (const step of steps) {
        const taken = found.map((value) => step.take(value))
        if (!several && taken[0] === undefined && !(lax && steps.some((one) => one.several)))
          return undefined
        found = taken.flatMap((values) => values ?? [])
        several ||= step.several
      }
      return several ? found : found[0]
    },
  }
}
