import { safeText } from '@rowtail/core/internal'
import { count, counted } from '../../text/count.js'
import { fit, highlight, span, spread, type Text } from '../../text/text.js'
import { actionFor } from '../help/keys.js'
import { clamp, distance } from '../state/scroller.js'
import { Prompt } from '../terminal/prompt.js'
import type { ScreenModel } from '../terminal/screen-model.js'
import { hints, titleText } from '../viewer/status.js'

export interface PickerTopic {
  readonly name: string
  readonly partitions: number
}

/** A list of topics that narrows as the user types. */
export class Picker implements ScreenModel {
  picked: string | undefined
  private readonly topics: readonly PickerTopic[]
  private readonly origin: string
  private readonly prompt = new Prompt('search: ', 'type a part of the name')
  private selected = 0
  private height = 1

  constructor(topics: readonly PickerTopic[], origin: string) {
    this.topics = topics
    this.origin = origin
  }

  private get matches(): PickerTopic[] {
    const words = this.prompt.text.toLowerCase().split(' ')
    return this.topics.filter(({ name }) =>
      words.every((word) => name.toLowerCase().includes(word)),
    )
  }

  press(key: string): 'quit' | undefined {
    if (key === 'Enter') this.picked = this.matches[this.selected]?.name
    if (this.picked !== undefined || key === 'Esc' || key === '^C') return 'quit'
    const action = /^(?:[↑↓]|Pg..|Home|End)$/.test(key) ? actionFor(key) : undefined
    if (!action && key !== '/') this.prompt.press(key)
    this.selected = action
      ? clamp(this.selected + distance(action, this.height)!, 0, this.matches.length - 1)
      : 0
    return undefined
  }

  draw(width: number, height: number): Text[] {
    const { matches, selected } = this
    this.height = Math.max(1, height - 3)
    const top = selected - (selected % this.height)
    const body = Array.from({ length: this.height }, (_, index): Text => {
      const topic = matches[top + index]
      if (!topic) return index === 0 ? [span('  No topic matches.', 'dim')] : []
      const line = spread(
        [span(`  ${safeText(topic.name)}`)],
        [span(`${counted(topic.partitions, 'partition')} `, 'dim')],
        Math.min(width, 100),
      )
      return top + index === selected ? highlight(line) : line
    })
    return [
      spread(
        titleText('Topics', [this.origin]),
        [span(`${count(matches.length)} of ${count(this.topics.length)}`, 'dim')],
        width,
      ),
      this.prompt.draw(width),
      ...body,
      hints([
        ['↑↓', 'move'],
        ['Enter', 'tail'],
        ['Esc', 'quit'],
      ]),
    ].map((line) => fit(line, width))
  }
}
