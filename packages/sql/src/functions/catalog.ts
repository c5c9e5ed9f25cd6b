import { lazy } from '@rowtail/core/internal'
import { arithmetics } from '../evaluate/arithmetic.js'
import { comparisons } from '../evaluate/compare.js'
import { logic } from '../evaluate/logic.js'
import { collections } from './collections.js'
import type { Declaration } from './declare.js'
import { encodings } from './encodings.js'
import { jsons } from './json.js'
import { maths } from './math.js'
import { patterns } from './patterns.js'
import { pipelineFunctions } from './pipeline.js'
import { printf } from './printf.js'
import { texts } from './text.js'
import { timeFields } from './time-fields.js'
import { times } from './time.js'

/** Every operator and function, under its heading in the docs. */
export const FUNCTION_GROUPS: Readonly<Record<string, readonly Declaration[]>> = {
  Conditional: [...logic, ...comparisons],
  Arithmetic: [...arithmetics, ...maths],
  Text: [...texts, printf],
  Patterns: patterns,
  'Hashes and encodings': encodings,
  'Dates and times': [...times, ...timeFields],
  JSON: jsons,
  Collections: collections,
  "For a pipeline's transform": pipelineFunctions,
}

/** Flink's scalar functions that Rowtail lacks, with why. */
export const LEFT_OUT: ReadonlyMap<string, string> = new Map([
  ['TYPEOF', "It depends on the planner's lengths and NOT NULL."],
  ...['CURRENT_WATERMARK', 'SOURCE_WATERMARK', 'CURRENT_DATABASE', 'PRINT'].map(
    (name) => [name, 'It depends on a running job.'] as const,
  ),
  ...['OBJECT_OF', 'OBJECT_UPDATE'].map(
    (name) => [name, "It gives a type that Flink's Kafka formats cannot write."] as const,
  ),
])

export function namesOf({ signature }: Declaration): string[] {
  const head = signature.slice(0, signature.indexOf('('))
  return head === '||' ? [head] : head.split('|')
}

/** Each name's forms. */
export const functionForms: () => ReadonlyMap<string, readonly Declaration[]> = lazy(() => {
  const forms = new Map<string, Declaration[]>()
  for (const form of Object.values(FUNCTION_GROUPS).flat())
    for (const name of namesOf(form)) forms.set(name, [...(forms.get(name) ?? []), form])
  return forms
})
