/** One ratio, beside what it should be. */
export interface Result {
  readonly work: string
  readonly peer: string
  /** Ours and the peer's, with their unit. */
  readonly figures: readonly [string, string]
  readonly ratio: number
  readonly target: readonly ['at least' | 'at most', number]
}

export const thousands = (perSecond: number): string => `${Math.round(perSecond / 1000)}k/s`

export const HEADER =
  '| Work | Against | Rowtail | Peer | Ratio | Target |\n| --- | --- | --- | --- | --- | --- |'

/** A row of a Markdown table. */
export function formatResult({
  work,
  peer,
  figures,
  ratio,
  target: [bound, limit],
}: Result): string {
  const met = bound === 'at least' ? ratio >= limit : ratio <= limit
  return `| ${[work, peer, ...figures, ratio.toFixed(2), `${bound} ${limit}${met ? '' : ', **missed**'}`].join(' | ')} |`
}

/** Two peaks, in MiB. */
export function memory(
  work: string,
  peer: string,
  ours: number,
  theirs: number,
  most = 1.25,
): Result {
  const figures = [`${Math.round(ours)} MiB`, `${Math.round(theirs)} MiB`] as const
  return { work, peer, figures, ratio: ours / theirs, target: ['at most', most] }
}
