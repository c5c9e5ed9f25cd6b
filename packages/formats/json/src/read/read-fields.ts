import type { Value } from '@rowtail/core'
import { generateMembersReader, type MemberPlan } from './generate-members-reader.js'
import type { Reader } from './reader.js'
import { CLOSE_OBJECT } from './scanner.js'

/** An object's values in column order. `undefined` marks a key that is absent. */
export type Fields = (Value | undefined)[]

export function fieldsReader(plan: MemberPlan): Reader<Fields> {
  const { names, readers, keys } = plan
  const list = `[${names.map((_, index) => `v${index}`).join(',')}]`
  return (
    generateMembersReader<Fields>(plan, list) ??
    ((scanner) => {
      const fields: Fields = names.map(() => undefined)
      for (let more = scanner.open(CLOSE_OBJECT); more; more = scanner.next(CLOSE_OBJECT)) {
        const index = keys.read(scanner)
        try {
          if (fields[index] !== undefined) plan.onRepeat(index)
          if (index < 0) plan.skip(scanner)
          else fields[index] = readers[index]!(scanner)
        } catch (error) {
          throw plan.locate(error, index)
        }
      }
      return fields
    })
  )
}
