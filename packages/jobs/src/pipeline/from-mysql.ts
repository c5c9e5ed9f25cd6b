import { RowtailError } from '@rowtail/core'
import { optionError } from '@rowtail/core/internal'
import type { MysqlEvent, MysqlSettings, MysqlStep, ReadMysqlOptions } from '@rowtail/mysql'
import { compileSelector } from '@rowtail/routing/internal'
import type { CdcColumn, ChangeEvent } from '@rowtail/routing'
import type { JobOptions } from '../job-options.js'
import { pollable } from '../pollable.js'
import { type PendingRecord, SinkWriter } from '../sink-writer.js'
import type { Pipeline } from './parse-pipeline.js'
import type { PipelineSink, SourceRunner } from './pipeline-sink.js'
import { type PipelineState, StateTopic, stateTopicOf } from './state-topic.js'

/** How long written rows may wait for their state. Under exactly-once, readers wait as long. */
const CHECKPOINT_INTERVAL = 250
const KEY_COLUMN = 'scan.incremental.snapshot.chunk.key-column'

function selectionOf(
  { tables, excluded, keyColumns = '' }: MysqlSettings,
  onMessage: (message: string) => void,
): ReadMysqlOptions['selection'] {
  const includes = compileSelector(tables, 'tables', onMessage)
  const excludes = excluded ? compileSelector(excluded, 'tables.exclude', onMessage) : undefined
  const keys = keyColumns
    .split(';')
    .filter((entry) => entry.trim())
    .map((entry) => {
      const [, pattern, column] = /^(.+):([^:]+)$/.exec(entry) ?? []
      if (!pattern)
        throw optionError(KEY_COLUMN, `each entry of '${KEY_COLUMN}' is database.table:column`)
      return { matches: compileSelector(pattern, KEY_COLUMN), column: column!.trim() }
    })
  return {
    wants: (id) => includes(id) && !excludes?.(id),
    keyColumnOf: (id) => keys.findLast(({ matches }) => matches(id))?.column,
  }
}

/** Checks a `mysql` source's options. The package loads only here. */
export async function mysqlSource(
  pipeline: Pipeline,
  { signal, onMessage = () => {} }: JobOptions,
): Promise<SourceRunner> {
  const { mysqlSettings, readMysql } = await import('@rowtail/mysql')
  const settings = mysqlSettings(pipeline.sourceOptions, onMessage)
  const selection = selectionOf(settings, onMessage)
  const { hostname, port, tables, mode, heartbeat } = settings
  if (pipeline.batch && mode !== 'snapshot')
    throw optionError('execution.runtime-mode', "BATCH needs 'scan.startup.mode: snapshot'")

  async function run(sink: PipelineSink): Promise<void> {
    const topic = new StateTopic(
      sink.destination.cluster,
      stateTopicOf(pipeline.name ?? `${hostname} ${port} ${tables}`),
    )
    const job = new MysqlJob(sink, topic)
    const failed = new AbortController()
    async function stored(): Promise<MysqlStep['progress'] | undefined> {
      const progress = await job.restore()
      if (progress)
        onMessage(
          mode === 'snapshot' && progress.unread.length === 0
            ? `the snapshot has been taken; delete the topic ${topic.name} to take another`
            : `resuming from the state in ${topic.name}`,
        )
      return progress
    }
    const read = readMysql(settings, {
      selection,
      parallelism: pipeline.parallelism,
      stored,
      onMessage,
      signal: AbortSignal.any([failed.signal, signal ?? []].flat()),
    })
    try {
      const first = await read.next()
      if (first.done) return
      await job.add(first.value)
      const ids = first.value[0]!.progress.catalog.captured
      for (const { title } of pipeline.transforms.filter(({ matches }) => !ids.some(matches)))
        onMessage(`${title} matches none of the tables`)
      if (!(await topic.create()))
        onMessage(
          `${topic.name} is not compacted, so retention may remove the job's state; set its cleanup.policy to compact`,
        )
      // A row that is written before its snapshot's position could be deleted unseen.
      await job.checkpoint()
      for (let next = pollable(read.next()); ;) {
        const result = await next(CHECKPOINT_INTERVAL).catch((error: unknown) =>
          job.failAfterCheckpoint(error),
        )
        if (result?.done) return await job.checkpoint()
        if (result) {
          await job.add(result.value)
          next = pollable(read.next())
        }
        await job.checkpointIfDue(heartbeat || Infinity)
      }
    } finally {
      failed.abort()
      await read.return().catch(() => {})
      await job.abort()
    }
  }
  return {
    run,
    hasTime: settings.metadata !== undefined,
    ignoresSchemaChanges: !settings.schemaChanges,
  }
}

/** Writes a source's steps, and now and then the state that they lead to. */
class MysqlJob {
  private readonly sink: PipelineSink
  private readonly topic: StateTopic
  private writer: SinkWriter | undefined
  private state: PipelineState | undefined
  private written: ReadonlyMap<string, readonly CdcColumn[]> = new Map()
  private readonly declared = new Map<string, ChangeEvent>()
  private sending: Promise<void> | undefined
  private saved = { at: 0, state: undefined as PipelineState | undefined, current: true }

  constructor(sink: PipelineSink, topic: StateTopic) {
    this.sink = sink
    this.topic = topic
  }

  /** The transactional id fences an earlier copy of the job, so it is taken before the state is read. */
  async restore(): Promise<MysqlStep['progress'] | undefined> {
    this.writer ??= await SinkWriter.open(this.sink.destination, this.topic.name)
    const state = await this.topic.load()
    this.written = state?.written ?? this.written
    return state?.progress
  }

  /** Each step counts whole or not at all. The records go out while the next steps are read. */
  async add(steps: readonly MysqlStep[]): Promise<void> {
    for (const { events, progress } of steps) {
      let records: PendingRecord[]
      try {
        records = events.flatMap((event) => this.convert(event))
      } catch (error) {
        const { file, offset } = progress.position
        const place =
          this.state && progress.unread === this.state.progress.unread && !progress.cursor
            ? `${file}:${offset}: `
            : ''
        return this.failAfterCheckpoint(
          error instanceof RowtailError && place
            ? new RowtailError(error.code, place + error.message, { cause: error })
            : error,
        )
      }
      for (const record of records) this.writer!.add(record)
      this.state = { progress, written: this.written }
      this.saved.current &&= events.length === 0
    }
    await this.sending
    this.sending = this.writer!.send()
    this.sending.catch(() => {})
  }

  /** While only other tables change, the position moves on with each heartbeat. */
  async checkpointIfDue(heartbeat: number): Promise<void> {
    const { at, state, current } = this.saved
    const idle = state === this.state && this.sink.destination.guarantee !== 'exactly-once'
    if (!idle && Date.now() - at >= (current ? heartbeat : CHECKPOINT_INTERVAL))
      await this.checkpoint()
  }

  async checkpoint(): Promise<void> {
    const { writer, state } = this
    if (!state) return
    await this.sending
    // Without a transaction, the state must not be written before the records are.
    await writer!.send()
    for (const record of this.topic.records(state)) writer!.add(record)
    await writer!.flush()
    this.saved = { at: Date.now(), state, current: true }
  }

  async failAfterCheckpoint(error: unknown): Promise<never> {
    await this.checkpoint()
    throw error
  }

  async abort(): Promise<void> {
    await this.writer?.abort()
  }

  private convert(event: MysqlEvent): PendingRecord[] {
    const { sink } = this
    if (event.type !== 'rows' && event.type !== 'schema')
      return (sink.empty(event.table, event.type), [])
    const { table, apply } = sink.transform(event.table)
    const name = table.table.join('.')
    if (this.declared.get(name) !== table) {
      const columns = sink.declare(
        table,
        this.written.get(name),
        event.type === 'schema' ? event.renamed : [],
      )
      this.written = new Map(this.written).set(name, columns)
      this.declared.set(name, table)
    }
    if (event.type === 'schema') return []
    const { table: id, columns, primaryKey } = event.table
    const records: PendingRecord[] = []
    for (const { before, after } of event.changes)
      for (const change of apply({
        table: id,
        columns,
        primaryKey,
        before,
        after,
        time: event.time,
      }))
        records.push(...sink.encode(change))
    return records
  }
}
