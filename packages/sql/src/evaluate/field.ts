import type { Value } from '@rowtail/core'
import { didYouMean, formatShape, getField, isRow, VARIANT } from '@rowtail/core/internal'
import { mismatch, type Operand } from './operand.js'

/** A field of a row, by its name. */
export function field(of: Operand, name: string): Operand {
  const fields = of.type.kind === 'ROW' ? of.type.fields : []
  const type =
    of.type.kind === 'VARIANT' ? VARIANT : fields.find((candidate) => candidate.name === name)?.type
  if (!type) {
    const hint = didYouMean(
      name,
      fields.map((candidate) => candidate.name),
    )
    throw mismatch(`${formatShape(of.type)} has no field '${name}'`).with({ hint })
  }
  return {
    type: { ...type, nullable: true },
    evaluate(input) {
      const row = of.evaluate(input)
      return (
        (isRow(row)
          ? (getField(row, name) as Value | undefined)
          : row instanceof Map
            ? row.get(name)
            : null) ?? null
      )
    },
  }
}
