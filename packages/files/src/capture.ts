import {
  type Bytes,
  encodeUtf8,
  type Header,
  type KafkaRecord,
  type Row,
  RowtailError,
  type SchemaSource,
  type Value,
} from '@rowtail/core'
import { fromBase64, isRow } from '@rowtail/core/internal'
import { JsonWriter, tryJson, writeUntyped } from '@rowtail/json/internal'
import { type Framing, likelyFraming } from '@rowtail/registry/internal'
import { type CaptureSchemas, SchemaLines } from './capture-schemas.js'
import { lineEnds } from './cut-pieces.js'
import type { FileLayout, Tell } from './file-layout.js'
import { writeBytes, writeHeaders } from './record-json.js'

const VERSION = 1

/** Writes a capture: every byte of each record, and each schema before the first record that needs it. */
export class CaptureWriter {
  private readonly writer = new JsonWriter('people')
  private lacking = false
  private readonly schemas: SchemaLines

  constructor(schemas?: SchemaSource) {
    this.schemas = new SchemaLines(schemas)
    this.writer.ascii(`{"rowtail":"capture","version":${VERSION}}\n`)
  }

  /** Whether a record was in Confluent's framing and no registry gave its schema. */
  get lacksSchemas(): boolean {
    return this.lacking
  }

  async add(records: readonly KafkaRecord[]): Promise<void> {
    const { writer } = this
    for (const record of records) {
      for (const part of ['key', 'value'] as const) {
        const framing = likelyFraming(record[part], { headers: record.headers, part })
        if (!framing) continue
        const subject = `${record.topic}-${part}`
        if (this.schemas.isNew(framing, subject))
          await this.addSchema(framing, subject, record[part]!.length === 8)
      }
      writer.ascii('{"topic":')
      writer.string(record.topic)
      writer.ascii(
        `,"partition":${record.partition},"offset":${record.offset},"timestamp":${record.timestamp}`,
      )
      writer.ascii(`,"timestampType":"${record.timestampType}"`)
      if (record.leaderEpoch !== null) writer.ascii(`,"leaderEpoch":${record.leaderEpoch}`)
      if (record.headers.length > 0) writeHeaders(writer, record)
      if (record.key !== null) writeBytes(writer, 'key', record.key)
      writeBytes(writer, 'value', record.value)
      writer.ascii('}\n')
    }
  }

  /** Gives what was added since the last call. */
  take(): Bytes {
    return this.writer.take()
  }

  private async addSchema(framing: Framing, subject: string, mayBeLong: boolean): Promise<void> {
    const { isFound, line } = await this.schemas.lineFor(framing, subject)
    this.lacking ||= !isFound && !mayBeLong
    if (!line) return
    writeUntyped(this.writer, line)
    this.writer.byte(10)
  }
}

export function isCaptureHeader(value: Value | undefined): value is Row {
  return isRow(value) && value.rowtail === 'capture'
}

/** Reads a capture, and puts the schemas that it meets into `schemas`. */
export function captureLayout(
  header: Row,
  head: Buffer,
  schemas: CaptureSchemas,
  tell: Tell,
): FileLayout {
  if (header.version !== VERSION) {
    throw new RowtailError('INVALID_OPTION', `this capture is not of version ${VERSION}`, {
      hint: 'A newer Rowtail may read it.',
    })
  }
  return {
    kind: 'capture',
    findEnd: lineEnds(head),
    read({ bytes, line, last }) {
      const value = tryJson(bytes)
      if (schemas.addLine(value)) return []
      const record =
        isRow(value) && (isCaptureHeader(value) && value.version === VERSION ? [] : toRecord(value))
      if (record) return record
      const message =
        last && !value
          ? `the capture is cut off in line ${line}; all before it was read`
          : `line ${line} of the capture is not a record, and was skipped`
      tell({ type: 'corrupt', message })
      return []
    },
  }
}

/** `undefined` where the member is damaged. */
function bytesOf(holder: Row, name: string): Uint8Array | null | undefined {
  const [text = null, base64] = [holder[name], holder[`${name}Base64`]]
  if (typeof base64 === 'string') return fromBase64(base64)
  if (typeof text === 'string') return /\p{Surrogate}/u.test(text) ? undefined : encodeUtf8(text)
  return text === null ? null : undefined
}

function toRecord(line: Row): KafkaRecord | undefined {
  const {
    topic,
    partition,
    offset,
    timestamp = -1,
    leaderEpoch = null,
    headers: listed = [],
  } = line
  const [key, value] = [bytesOf(line, 'key'), bytesOf(line, 'value')]
  const headers = (Array.isArray(listed) ? listed : [null]).map((header) =>
    isRow(header) ? { key: header.key, value: bytesOf(header, 'value') } : {},
  )
  const placed =
    typeof topic === 'string' &&
    Number.isInteger(partition) &&
    (Number.isInteger(offset) || typeof offset === 'bigint')
  const intact =
    key !== undefined &&
    value !== undefined &&
    headers.every((header) => typeof header.key === 'string' && header.value !== undefined)
  if (!placed || !intact || !/^(?:number|bigint)$/.test(typeof timestamp)) return undefined
  const appended = line.timestampType === 'LogAppendTime'
  const stamped =
    line.timestampType === 'CreateTime' || (line.timestampType === undefined && timestamp !== -1)
  return {
    topic,
    partition: partition as number,
    offset: BigInt(offset as number),
    timestamp: Number(timestamp),
    timestampType: appended ? 'LogAppendTime' : stamped ? 'CreateTime' : 'NoTimestampType',
    leaderEpoch: typeof leaderEpoch === 'number' ? leaderEpoch : null,
    key,
    value,
    headers: headers as Header[],
  }
}
