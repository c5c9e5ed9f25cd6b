import type { OptionDeclarations } from '@rowtail/core'
import { patternOption } from '@rowtail/core/internal'
import type { ChangelogJsonOptions } from '@rowtail/json'
import { changelogJsonOptions } from '@rowtail/json/internal'

/** The options of Flink's `canal-json` format. */
export interface CanalJsonOptions extends ChangelogJsonOptions {
  /** Read only the databases whose whole name matches this Java regular expression. Default: all. */
  readonly databaseInclude?: string
  /** The same for tables. */
  readonly tableInclude?: string
}

export const canalJsonOptions: OptionDeclarations<CanalJsonOptions> = {
  ...changelogJsonOptions,
  databaseInclude: patternOption('database.include'),
  tableInclude: patternOption('table.include'),
}
