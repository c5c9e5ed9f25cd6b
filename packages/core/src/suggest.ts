/** The candidates that `word` could be a typo of, nearest first. */
export function nearNames(word: string, candidates: Iterable<string>, most = 3): string[] {
  const typed = word.toLowerCase().slice(0, 256)
  const tolerance = Math.max(1, Math.floor(typed.length / 3))
  return [...candidates]
    .map((name) => ({ name, distance: editDistance(typed, name.toLowerCase()) }))
    .filter(({ distance }) => distance <= tolerance)
    .sort((a, b) => a.distance - b.distance)
    .slice(0, most)
    .map(({ name }) => name)
}

/** A hint that names the nearest candidate, if one is near. */
export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const [nearest] = nearNames(word, candidates, 1)
  return nearest === undefined ? undefined : `Did you mean '${nearest}'?`
}

/** Counts insertions, deletions, replacements and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let twoAbove: number[] = []
  let above = Array.from({ length: b.length + 1 }, (_, j) => j)
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]
      row[j] = Math.min(
        above[j]! + 1,
        row[j - 1]! + 1,
        above[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1),
        swapped ? twoAbove[j - 2]! + 1 : Infinity,
      )
    }
    twoAbove = above
    above = row
  }
  return above[b.length]!
}

/** A name without what people most often get wrong in one: letter case and underscores. */
export function looseName(name: string): string {
  return name.toLowerCase().replaceAll('_', '')
}
