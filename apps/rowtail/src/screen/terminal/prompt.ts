import { safeText } from '@rowtail/core/internal'
import { span, type Text, widthOf } from '../../text/text.js'

/** One line that the user types. */
export class Prompt {
  text: string
  private readonly label: string
  private readonly example: string

  constructor(label: string, example: string, text = '') {
    this.label = label
    this.example = example
    this.text = text
  }

  /** Takes a key that edits the text. */
  press(key: string): void {
    if (key === 'Backspace') this.text = [...this.text].slice(0, -1).join('')
    else if (key === '^U') this.text = ''
    else if (key === '^W') this.text = this.text.replace(/\S*\s*$/, '')
    else if (key === 'Space') this.text += ' '
    else if ([...key].length === 1 && !'↑↓←→'.includes(key)) this.text += key
  }

  /** A text that is too long shows its end. */
  draw(width: number): Text {
    const characters = [...safeText(this.text)].slice(-width)
    while (characters.length > 0 && widthOf(characters.join('')) > width - this.label.length - 2)
      characters.shift()
    return [
      span(this.label, 'cyan'),
      span(characters.join('')),
      span(' ', 'inverse'),
      span(this.text === '' ? ` ${this.example}` : '', 'dim'),
    ]
  }
}
