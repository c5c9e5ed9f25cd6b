import { safeText } from '@rowtail/core/internal'
import type { GroupDetails, GroupPosition } from '@rowtail/kafka/internal'
import { count } from './count.js'

export const POSITION_TITLES: readonly string[] = ['commit', 'end', 'lag', 'member']

/** Over the partitions that have a commit. It is `null` if none has, or if one's end is not known. */
export function totalLag({ partitions }: GroupDetails): bigint | null {
  const lags = partitions.filter(({ committed }) => committed !== null).map(({ lag }) => lag)
  return lags.length === 0 || lags.includes(null)
    ? null
    : lags.reduce<bigint>((sum, lag) => sum + lag!, 0n)
}

export function positionCells(
  { committed, start, end, lag, member }: GroupPosition,
  { members }: GroupDetails,
): string[] {
  const owner = members.find(({ id }) => id === member)
  const expired = committed !== null && start !== null && committed < start
  const remarks = [
    owner && safeText(`${owner.clientId} on ${owner.host}`),
    expired && `${count(start - committed)} expired unread`,
  ]
  return [
    `${committed ?? 'none'}`,
    `${end ?? '?'}`,
    lag === null ? '-' : count(lag),
    remarks.filter(Boolean).join('; '),
  ]
}

export function noGroups(topic: string | undefined): string {
  return `no group that this user may see ${topic === undefined ? 'exists' : `has a commit or a member for ${topic}`}`
}
