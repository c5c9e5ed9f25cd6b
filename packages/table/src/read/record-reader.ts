import { isConnectWrapper } from '@rowtail/connect-json/internal'
import {
  type Change,
  type Codec,
  type KafkaRecord,
  type Notice,
  type RecordContext,
  RowtailError,
  type Value,
} from '@rowtail/core'
import type { Skim } from '@rowtail/core/internal'
import { OPEN_OBJECT } from '@rowtail/json/internal'
import type { DecodedRecord } from '../decoded-record.js'
import type { TablePlan } from '../define/plan.js'
import { compileComposer } from './compose-rows.js'
import { jsonKeyRow } from './key-row.js'

const SPACE = 32
const NONE: readonly never[] = []

const NULL_KEY: Notice = {
  code: 'NULL_KEY',
  message: 'the record has no key, so its key columns are NULL; Flink drops the record',
}

/** Gathers the notices of one record at a time. */
export class NoticeCollector {
  notices: readonly Notice[] = NONE

  add(notice: Notice): void {
    this.notices = [...this.notices, notice]
  }
}

/** Decodes records. One that fails is a result too. */
export function compileRecordReader(
  plan: TablePlan,
  collector: NoticeCollector,
  decodeValue: Skim = plan.valueCodec.decodeMessage,
): (record: KafkaRecord) => DecodedRecord {
  const { keyCodec, keyFields, columns } = plan
  const bareOf = (keys: readonly Change[]): Value | undefined =>
    plan.keyIsBare && keys[0] ? Object.values(keys[0].row)[0] : undefined
  const compose = compileComposer(plan)
  const readKey =
    keyCodec && (keyFields.length > 0 ? keyCodec.decode : looseKeyReader(keyCodec, plan))
  return (record) => {
    collector.notices = NONE
    let part: 'key' | 'value' = 'key'
    let keys: readonly Change[] = NONE
    try {
      const { topic, headers } = record
      if (readKey) keys = readKey(record.key, { topic, headers, part })
      part = 'value'
      const message = decodeValue(record.value, {
        topic,
        headers,
        part,
        key: record.key,
      })
      const changes = compose ? compose(record, keys, message) : message.changes
      if (keyFields.length > 0 && keys.length === 0 && changes.length > 0) collector.add(NULL_KEY)
      const event = changes.length > 0 ? undefined : message.event
      return {
        record,
        changes,
        columns: columns ?? message.columns,
        key: keys[0]?.row,
        bareKey: bareOf(keys),
        message,
        event,
        notices: collector.notices,
        failure: undefined,
      }
    } catch (error) {
      if (!(error instanceof RowtailError) || error.code === 'SCHEMA_NOT_LOADED') throw error
      return {
        record,
        changes: NONE,
        columns,
        key: keys[0]?.row,
        bareKey: bareOf(keys),
        message: undefined,
        event: undefined,
        notices: NONE,
        failure: { error, part },
      }
    }
  }
}

/** A key that no column uses is only shown. Connect's wrapper is read by its schema, and a wrong guess fails nothing. */
function looseKeyReader(
  { decode }: Codec,
  { keyIsGuessed: guessed, sorted }: TablePlan,
): (bytes: Uint8Array | null, record: RecordContext) => readonly Change[] {
  const takesOnlyObjects = guessed && sorted.key?.format.syntax === 'json'
  return (bytes, record) => {
    // A guess is about the topic's other keys, and makes no row out of a number or a word.
    if (takesOnlyObjects && bytes?.find((byte) => byte > SPACE) !== OPEN_OBJECT) return NONE
    try {
      const keys = bytes ? decode(bytes, record) : NONE
      const row = isConnectWrapper(keys[0]?.row) && jsonKeyRow(bytes!)
      return row ? [{ kind: '+I', row }] : keys
    } catch (error) {
      if (guessed && error instanceof RowtailError) return NONE
      throw error
    }
  }
}
