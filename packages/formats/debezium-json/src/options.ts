import { booleanOption, type OptionDeclarations } from '@rowtail/core'
import type { ChangelogJsonOptions } from '@rowtail/json'
import { changelogJsonOptions } from '@rowtail/json/internal'

/** The options of Flink's `debezium-json` format. */
export interface DebeziumJsonOptions extends ChangelogJsonOptions {
  /** Whether messages are `{ schema, payload }`. Left unset, each message shows it. */
  readonly schemaInclude?: boolean
}

export const debeziumJsonOptions: OptionDeclarations<DebeziumJsonOptions> = {
  ...changelogJsonOptions,
  schemaInclude: booleanOption('schema-include'),
}
