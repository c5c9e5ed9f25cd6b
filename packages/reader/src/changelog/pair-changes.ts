import type { RowKind } from '@rowtail/core'

interface HasKind {
  /** Default: `+I`. */
  readonly kind?: RowKind | undefined
}

/** What happens to one row. An update has both halves, unless its producer sent only one. */
export interface ChangePair<C> {
  /** A `-U` or a `-D`. */
  readonly before: C | undefined
  /** A `+I` or a `+U`. */
  readonly after: C | undefined
}

/** Whether a change is the first half of an update, whose second half should follow at once. */
export function startsUpdate(change: HasKind | undefined): boolean {
  return change?.kind === '-U'
}

/** Whether two neighbouring changes are the halves of one update. */
export function isUpdate(first: HasKind | undefined, second: HasKind | undefined): boolean {
  return startsUpdate(first) && second?.kind === '+U'
}

/** A changelog with the two halves of each update together. */
export function pairChanges<C extends HasKind>(changes: readonly C[]): ChangePair<C>[] {
  const pairs: ChangePair<C>[] = []
  let index = 0
  while (index < changes.length) {
    const change = changes[index]!
    const next = changes[index + 1]
    const isPair = isUpdate(change, next)
    if (isPair) pairs.push({ before: change, after: next })
    else if (change.kind?.startsWith('-')) pairs.push({ before: change, after: undefined })
    else pairs.push({ before: undefined, after: change })
    index += isPair ? 2 : 1
  }
  return pairs
}
