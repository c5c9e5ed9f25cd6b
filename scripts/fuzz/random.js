import { createHash } from 'node:crypto'

/** The choices of one case. They depend on the seed and the case's number alone, so a case can be replayed. */
export function caseRandom(seed, index) {
  let block = Buffer.from(`${seed} ${index}`)
  let used = block.length
  function below(bound) {
    if (used + 4 > block.length) {
      block = createHash('sha512').update(block).digest()
      used = 0
    }
    used += 4
    return block.readUInt32LE(used - 4) % Math.max(1, bound)
  }
  return {
    below,
    oneIn: (count) => below(count) === 0,
    pick: (choices) => choices[below(choices.length)],
  }
}
