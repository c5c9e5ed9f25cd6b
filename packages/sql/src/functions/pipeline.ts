// The functions that Flink CDC's `transform` has beyond Flink SQL's, and those that make a VARIANT.
import { encodeUtf8, invalidValue, type SqlType, type Value } from '@rowtail/core'
import {
  formatDate,
  formatShape,
  momentOf,
  showText,
  STRING,
  timeZone,
  toEpochMillis,
} from '@rowtail/core/internal'
import { tryJson } from '@rowtail/json/internal'
import { compileFormatter } from '../dates/format-date.js'
import { momentOfValue } from '../dates/moments.js'
import { convert } from '../evaluate/convert.js'
import { type Builder, INT, isTemporal, mismatch, strict } from '../evaluate/operand.js'
import { compiled, type Declaration, plain, special } from './declare.js'

const INSTANT: SqlType = { kind: 'TIMESTAMP_LTZ', precision: 9, nullable: true }

const onlyInPipelines = (signature: string, build: Builder): Declaration =>
  special(
    signature,
    (args, context) => (context.refuses('only Flink CDC has this function'), build(args, context)),
  )

function parseJson(text: string): Value {
  const value = tryJson(encodeUtf8(text))
  if (value === undefined) throw invalidValue('JSON', showText(text))
  return value
}

export const pipelineFunctions: readonly Declaration[] = [
  onlyInPipelines(
    'DATE_FORMAT_TZ(TEMPORAL, STRING, STRING): STRING',
    ([time, pattern, zone], context) => {
      const [formatterOf, zoneOf] = [
        compiled(pattern, (source) => compileFormatter(source, 'time')),
        compiled(zone, timeZone),
      ]
      return strict(
        STRING,
        [convert(time!, INSTANT, context), pattern!, zone!],
        (value: string, source: string, name: string) => {
          const instant = momentOfValue(value, INSTANT)
          const clock = zoneOf(name).toLocal(instant)
          return formatterOf(source)(clock, (toEpochMillis(clock) - toEpochMillis(instant)) / 1000)
        },
      )
    },
  ),
  onlyInPipelines('DATE_ADD(T, INT): STRING', ([time, days], context) => {
    if (!isTemporal(time!.type) && !('length' in time!.type))
      throw mismatch(`${formatShape(time!.type)} is no date or time`)
    const clock = convert(time!, { ...INSTANT, kind: 'TIMESTAMP' }, context)
    return strict(STRING, [clock, convert(days!, INT, context)], (value: string, count: number) =>
      formatDate(momentOf(value).days + count),
    )
  }),
  plain('PARSE_JSON(STRING): VARIANT', parseJson),
  plain('TRY_PARSE_JSON(STRING): VARIANT', (text: string) => tryJson(encodeUtf8(text)) ?? null),
]
