import type { Value } from '@rowtail/core'
import { checkLength } from '@rowtail/core/internal'
import type { Operand } from './operand.js'

/**
 * Keeps the results of an expression's parts while one row is evaluated.
 *
 * An operand may be asked for its value several times: by two parents that share it, or by a function
 * such as COALESCE, which first tests it. Evaluating it anew would double the work with each level.
 */
export class ResultCache {
  /** Counts the evaluations. It is 0 while constants are folded. */
  private evaluation = 0
  private isUsed = false

  /** The same operand, which is evaluated at most once for each row. */
  once(operand: Operand): Operand {
    this.isUsed = true
    let evaluatedIn = -1
    let value: Value = null
    let failure: Error | undefined
    const evaluate = (input: never): Value => {
      if (evaluatedIn !== this.evaluation) {
        evaluatedIn = this.evaluation
        failure = undefined
        try {
          value = checked(operand.evaluate(input))
        } catch (error) {
          failure = error as Error
        }
      }
      if (failure) throw failure
      return value
    }
    return { ...operand, evaluate }
  }

  /** The whole expression, each evaluation of which starts afresh. */
  root(operand: Operand): Operand {
    if (!this.isUsed) return operand
    const evaluate = (input: never): Value => {
      this.evaluation++
      return operand.evaluate(input)
    }
    return { ...operand, evaluate }
  }
}

/** Functions such as TO_BASE64 lengthen a text only a few times over, but a chain of them would fill the memory. */
function checked(value: Value): Value {
  if (typeof value === 'string' || value instanceof Uint8Array) checkLength(value.length)
  return value
}
