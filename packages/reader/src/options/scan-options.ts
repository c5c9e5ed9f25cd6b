import type { Columns, Format, FormatDefinition } from '@rowtail/core'

export type Options = Readonly<Record<string, string>>

/** Which cluster to read. */
export interface ClusterOptions {
  /** `host:port`, or several of them. */
  readonly brokers?: string | readonly string[] | undefined
  /** The path of a Java client properties file. */
  readonly config?: string | undefined
  /** Java client properties, which override those of `config`. */
  readonly property?: Options | undefined
  /** Of the files, where they are neither UTF-8 nor UTF-16. */
  readonly encoding?: string | undefined
}

/** How to decode. */
export interface TableOptions<C extends Columns | undefined = Columns | undefined> {
  /** A script with a `CREATE TABLE`, or the path of one. The other options override it. */
  readonly table?: string | undefined
  /** Which of the script's tables. */
  readonly name?: string | undefined
  /** The value's format. Default: it is detected for each topic. */
  readonly format?: string | undefined
  readonly keyFormat?: string | undefined
  /** The window that Kafka Streams has put after each key. */
  readonly keyWindow?: 'time' | 'session' | undefined
  /** The path of a `.proto` file or a descriptor set. */
  readonly proto?: string | undefined
  /** Which of its messages. */
  readonly message?: string | undefined
  /** The same two for the key. `keyProto` is the file of `proto` by default. */
  readonly keyProto?: string | undefined
  readonly keyMessage?: string | undefined
  /** The path of an `.avsc` file, which holds the Avro schema of the values. */
  readonly avsc?: string | undefined
  readonly columns?: C
  /** The address of the schema registry. */
  readonly registry?: string | undefined
  /** `WITH` options, and settings such as `table.local-time-zone`. */
  readonly option?: Options | undefined
  /** Further formats, or the paths of modules that export them. */
  readonly plugin?: Plugin | readonly Plugin[] | undefined
}

export type Plugin = string | Format | FormatDefinition

/** Which records to read. */
export interface RangeOptions {
  /** `earliest`, `latest`, `group`, a time, an age (`15m`) or offsets (`0:42,1:300`). */
  readonly from?: string | Date | undefined
  /** Start at this many newest records. */
  readonly last?: number | undefined
  /** Stop before `end`, `group`, a time or offsets. Without a stop, a topic is followed. */
  readonly until?: string | Date | undefined
  /** Stop after this many rows. */
  readonly limit?: number | undefined
  /** A SQL condition over columns and metadata. */
  readonly where?: string | undefined
  /** Text to find in a record's rows, bytes or headers, in any letter case. */
  readonly grep?: string | undefined
  readonly partition?: number | readonly number[] | undefined
}

/** A file to read in place of a topic. */
export interface FileSourceOptions {
  /** The path of a capture, `kcat -J` output, JSON or CSV. `-` is standard input. */
  readonly file?: string | undefined
  /** Whether a CSV file has a header row. Default: it is told from the rows. */
  readonly header?: boolean | undefined
}

/** The flags of `rowtail tail`, in camelCase. */
export interface ScanOptions<C extends Columns | undefined = Columns | undefined>
  extends ClusterOptions, TableOptions<C>, RangeOptions, FileSourceOptions {
  readonly topic?: string | readonly string[] | undefined
  /** The fields to give in place of each row's own: `id, customer.city AS city`. */
  readonly select?: string | undefined
}

/** Hears of something that is worth knowing, and is no failure. */
export type NoticeListener = (message: string) => void
