import type { Column } from '../types/sql-type.js'

/** The schema that a codec has found to write with. */
export interface WrittenSchema {
  readonly part: 'key' | 'value'
  /** The record type's full name. */
  readonly name: string | undefined
  /** The columns of the rows that it takes, where the schema gives them. */
  readonly columns: readonly Column[] | undefined
}

/** What Rowtail's own commands tell a codec about a write. None of it is an option of any format. */
export interface WriteSettings {
  /** Nothing may be changed in a registry. */
  readonly isDryRun?: boolean | undefined
  /** The rows are a user's input, so a field that the schema lacks is an error. */
  readonly isUserInput?: boolean | undefined
  /** The rows are in Avro's own JSON encoding, even those that show no sign of it. */
  readonly isAvroJson?: boolean | undefined
  readonly onNotice?: ((message: string) => void) | undefined
  readonly onSchema?: ((schema: WrittenSchema) => void) | undefined
  /** Where the messages go. A table adds these two, from which a subject's name follows. */
  readonly topic?: string | undefined
  readonly part?: 'key' | 'value'
}

const WRITE_SETTINGS = Symbol.for('rowtail.write-settings')

/** What to spread into the options of a codec, or the environment of a table, to give it these settings. */
export function writeSettingsOption(settings: WriteSettings): object {
  return { [WRITE_SETTINGS]: settings }
}

export function writeSettingsOf(options: object): WriteSettings {
  return (options as { [WRITE_SETTINGS]?: WriteSettings })[WRITE_SETTINGS] ?? {}
}

/** Tells the command that writes which schema a codec has. */
export function reportWrittenSchema(
  { onSchema, part = 'value' }: WriteSettings,
  name: string | undefined,
  columns: readonly Column[] | undefined,
): void {
  onSchema?.({ part, name, columns })
}
