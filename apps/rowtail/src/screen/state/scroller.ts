import type { Action } from '../help/keys.js'
import type { Lines } from './line-buffer.js'

/** How many lines an action moves, on a screen that shows `page` of them. */
export function distance(action: Action, page: number): number | undefined {
  const moves: Partial<Record<Action, number>> = {
    down: 1,
    up: -1,
    pageDown: page,
    pageUp: -page,
    top: -Infinity,
    bottom: Infinity,
  }
  return moves[action]
}

export function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(most, value))
}

/** The selected line and the window around it, over lines that come and go. */
export class Scroller {
  following: boolean
  selected = 0
  top = 0
  /** Where the window ends while paused, so that new lines do not fill its empty part. */
  private frozenEnd = Infinity

  /** One that does not follow stays on the first line, while the window fills. */
  constructor(following: boolean) {
    this.following = following
  }

  pause(lines: Lines): void {
    this.following = false
    this.frozenEnd = lines.end
  }

  move(lines: Lines, by: number): void {
    if (this.following) this.pause(lines)
    this.following = by === Infinity
    this.selected = clamp(this.selected + by, lines.first, lines.end - 1)
  }

  /** The numbers of the lines to show, from `top` up to the result. */
  window(lines: Lines, height: number): number {
    this.selected = clamp(this.following ? Infinity : this.selected, lines.first, lines.end - 1)
    this.frozenEnd = this.following ? Infinity : Math.max(this.frozenEnd, this.selected + 1)
    const end = Math.min(lines.end, this.frozenEnd)
    this.top = clamp(this.top, this.selected - height + 1, this.selected)
    this.top = clamp(this.top, lines.first, end - height)
    return Math.min(end, this.top + height)
  }
}
