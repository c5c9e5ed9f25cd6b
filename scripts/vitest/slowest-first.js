import { BaseSequencer } from 'vitest/node'

/** Short files that take long. With no earlier run to go by, Vitest would start them last. */
const SLOW =
  /\/(?:soak.*|failover|detect|contract|scenarios|terminal|inspector|long-output|released-names)\.test\.ts$/

/** Starts the slow files first, so that a run does not end with one worker busy. */
export class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const sorted = await super.sort(files)
    const isSlow = ({ moduleId }) => SLOW.test(moduleId)
    return [...sorted.filter(isSlow), ...sorted.filter((file) => !isSlow(file))]
  }
}
