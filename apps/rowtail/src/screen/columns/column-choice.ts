import { formatType, type SqlType } from '@rowtail/core'
import { safeText } from '@rowtail/core/internal'
import { fit, highlight, span, type Text } from '../../text/text.js'
import type { FieldList } from '../state/field-list.js'
import { clamp } from '../state/scroller.js'

const METADATA = ['key', 'headers'] as const

/** Which columns are hidden, and the page that chooses them. */
export class ColumnChoice {
  selected = 0
  private readonly hidden = new Set<string>()

  shows(name: (typeof METADATA)[number]): boolean {
    return !this.hidden.has(`metadata ${name}`)
  }

  shownOf({ types }: FieldList): [string, SqlType | undefined][] {
    return [...types].filter(([name]) => !this.hidden.has(`field ${name}`))
  }

  move(fields: FieldList, by: number): void {
    this.selected = clamp(this.selected + by, 0, entries(fields).length - 1)
  }

  toggle(fields: FieldList): void {
    const id = entries(fields)[this.selected]?.id
    if (id !== undefined && !this.hidden.delete(id)) this.hidden.add(id)
  }

  page(fields: FieldList, width: number): Text[] {
    return entries(fields).map(({ id, name, detail }, index) => {
      const line = [
        span(this.hidden.has(id) ? '  [ ] ' : '  [x] ', 'cyan'),
        ...fit([span(safeText(name))], 32),
        span(safeText(detail), 'dim'),
      ]
      return index === this.selected ? highlight(fit(line, width)) : line
    })
  }
}

function entries({ types }: FieldList): { id: string; name: string; detail: string }[] {
  return [
    ...[...types].map(([name, type]) => ({
      id: `field ${name}`,
      name,
      detail: type ? formatType(type) : '',
    })),
    ...METADATA.map((name) => ({ id: `metadata ${name}`, name, detail: 'of the record' })),
  ]
}
