import type { Format } from '@rowtail/core'
import type { JobCounters } from './counters.js'

/** What a job takes from its surroundings. */
export interface JobOptions {
  /** What `${env:NAME}` in an option looks up. */
  readonly env?: Readonly<Record<string, string | undefined>> | undefined
  /** Java client properties, which override those of every table. */
  readonly properties?: Readonly<Record<string, string>> | undefined
  /** Formats that tables may name, beside Rowtail's own. */
  readonly formats?: readonly Format[] | undefined
  /** The folder that relative paths start from. Default: the working directory. */
  readonly directory?: string | undefined
  /** Go on even if `group.id` has commits that Rowtail did not make. */
  readonly takeOverGroup?: boolean | undefined
  /** Ends the job, once what it has read is written and committed. */
  readonly signal?: AbortSignal | undefined
  /** Hears what an operator should know, a line at a time. */
  readonly onMessage?: ((message: string) => void) | undefined
  /** Gets the counters before anything is written. They stay up to date, even if the job fails. */
  readonly onStart?: ((counters: readonly JobCounters[]) => void) | undefined
}
