import {
  type Change,
  type Column,
  type Columns,
  type ErrorCode,
  type Row,
  type RowOf,
  RowtailError,
} from '@rowtail/core'
import {
  conflictingOptions,
  containsType,
  countOption,
  didYouMean,
  holdsExactNumber,
  optionError,
  parseOption,
  withPlainNumbers,
} from '@rowtail/core/internal'
import type { SourceEvent } from '@rowtail/files'
import type { DecodedRecord, Table } from '@rowtail/table'
import { openScan } from './open-scan.js'
import type { ScanOptions } from './options/scan-options.js'
import { readScan } from './scan.js'

/** The flags of `rowtail tail`, in camelCase, and what only a program can give. */
export interface ReadRowsOptions<
  C extends Columns | undefined = Columns | undefined,
> extends ScanOptions<C> {
  /** Ends the loop quietly. */
  readonly signal?: AbortSignal | undefined
  /**
   * Hears what the command would write to standard error, other than about one record. Without it,
   * records that are lost to damage or to retention end the loop with an error.
   */
  readonly onEvent?: ((event: SourceEvent) => void) | undefined
}

/** All that became of one record, with rows of the declared columns' types. */
export interface RowRecord<R = Row> extends Omit<DecodedRecord, 'changes'> {
  readonly changes: readonly Change<R>[]
}

// prettier-ignore
const OPTIONS: readonly string[] = [
  'topic', 'file', 'header', 'brokers', 'config', 'property', 'encoding', 'table', 'name', 'format',
  'keyFormat', 'columns', 'registry', 'option', 'plugin', 'from', 'last', 'until', 'limit', 'where',
  'grep', 'select', 'keyWindow', 'proto', 'message', 'keyProto', 'keyMessage', 'avsc',
  'partition', 'signal', 'onEvent',
] satisfies (keyof ReadRowsOptions)[]

const LOSSES: Partial<Record<SourceEvent['type'], ErrorCode>> = {
  corrupt: 'CORRUPT_BATCH',
  overtaken: 'OFFSET_OUT_OF_RANGE',
}

/**
 * Reads topics or a file as `rowtail tail` does, a record at a time. A record that fails is a result
 * too. It joins no group and commits nothing, and leaving the loop closes the connection.
 */
export async function* readRows<const C extends Columns | undefined = undefined>(
  options: ReadRowsOptions<C>,
): AsyncGenerator<RowRecord<RowOf<C>>, void> {
  checkOptions(options)
  const { signal } = options
  let loss: RowtailError | undefined
  const onEvent =
    options.onEvent ??
    (({ type, message }: SourceEvent) => {
      if (LOSSES[type])
        loss ??= new RowtailError(LOSSES[type], message, { hint: 'With onEvent, reading goes on.' })
    })
  const onNotice = (message: string): void => onEvent({ type: 'notice', message })
  const scan = await openScan(options, { onNotice, signal }).catch((error: unknown) => {
    if (!signal?.aborted) throw error
  })
  if (!scan) return
  const stop = new AbortController()
  try {
    if (scan.limit === 0 || signal?.aborted) return
    if (scan.startIsDefault)
      onNotice("reading starts at the last 100 records; from: 'earliest' reads them all")
    // A selected list or a view may read values that its own columns do not show.
    const isTyped =
      scan.select === undefined &&
      options.name === undefined &&
      hasNoUntypedValues(scan.tables.base)
    const read = readScan(scan, {
      signal: AbortSignal.any([stop.signal, ...(signal ? [signal] : [])]),
      onEvent,
    })
    for await (const batch of read) {
      for (const { decoded, matched } of batch) {
        if (signal?.aborted) return
        if (matched || decoded.failure)
          yield (isTyped ? decoded : withPublicValues(decoded)) as RowRecord<RowOf<C>>
      }
      if (loss) break
    }
    for (const line of read.warnings()) onNotice(line)
    if (loss) throw loss
  } finally {
    stop.abort()
    await scan.close()
  }
}

/** Whether declared types cover all that a table gives, so that no row needs to be looked through. */
function hasNoUntypedValues({ columns, keyFormat, keyFields }: Table): boolean {
  const isUntyped = ({ type }: Column): boolean =>
    containsType(type, ({ kind }) => kind === 'VARIANT')
  return columns !== undefined && !columns.some(isUntyped) && (!keyFormat || keyFields.length > 0)
}

/** The record with its long numbers as decimal strings, which is how every codec gives them to a program. */
function withPublicValues(decoded: DecodedRecord): DecodedRecord {
  const { changes, key, message } = decoded
  // The message's own changes differ where some were filtered out, or where their rows were made anew.
  const ofMessage = message?.changes !== changes && holdsExactNumber(message?.changes)
  if (!ofMessage && !holdsExactNumber(key) && !holdsExactNumber(changes)) return decoded
  return {
    ...decoded,
    changes: withPlainNumbers(changes),
    key: withPlainNumbers(key),
    message: message && {
      changes: withPlainNumbers(message.changes),
      event: message.event,
      columns: message.columns,
      metadata: message.metadata,
      origin: message.origin,
    },
  }
}

function checkOptions(options: ReadRowsOptions): void {
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name))
  if (unknown !== undefined)
    throw optionError(
      unknown,
      `readRows has no option '${unknown}'`,
      didYouMean(unknown, OPTIONS) ?? `It has: ${OPTIONS.join(', ')}.`,
    )
  if (options.from !== undefined && options.last !== undefined)
    throw conflictingOptions('from', 'last')
  for (const name of ['last', 'limit', 'partition'] as const) {
    for (const count of [options[name] ?? []].flat())
      parseOption(countOption(name, undefined, 0), name, count)
  }
}
