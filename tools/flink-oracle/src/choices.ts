/** Repeatable choices. */
export interface Choices {
  below(this: void, limit: number): number
  pick<T>(this: void, items: readonly T[]): T
}

export function choices(seed: number): Choices {
  let state = seed
  const below = (limit: number): number => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0
    return Math.floor((state / 2 ** 32) * limit)
  }
  return { below, pick: (items) => items[below(items.length)]! }
}

/** The items of a text, which line breaks or ` ¦ ` set apart. */
export const list = (text: string): string[] => text.trim().split(/\s*(?: ¦ |\n)\s*/)
