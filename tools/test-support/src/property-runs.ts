import { IS_QUICK_RUN } from './code-under-test.js'

/** How many cases a property test draws: all of them in `npm test`, and a tenth in the quick run. */
export function propertyRuns(all: number): number {
  return IS_QUICK_RUN ? Math.ceil(all / 10) : all
}
