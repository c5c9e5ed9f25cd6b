import { randomUUID } from 'node:crypto'
import { type Change, RowtailError } from '@rowtail/core'
import { NoticeLog, numberModeOption, sqlError } from '@rowtail/core/internal'
import { checkProperties, type Cluster, connect } from '@rowtail/kafka'
import {
  describeEvent,
  emptiesTable,
  tellAt,
  tellNotices,
  tellOnceAt,
} from '@rowtail/reader/internal'
import { type InsertStatement, parseScript, type Script } from '@rowtail/sql'
import { type Table, tableFromSql } from '@rowtail/table'
import type { JobCounters } from '../counters.js'
import { connectDestination } from '../destination.js'
import type { JobOptions } from '../job-options.js'
import { createRecordEncoder, type RecordEncoder } from '../record-encoder.js'
import { type Destination, SinkWriter } from '../sink-writer.js'
import { runTransfer, type Transfer } from '../transfer.js'
import { compileSelect, compileValues } from './compile-insert.js'
import { scriptAt } from './script-at.js'

interface Target {
  readonly encoder: RecordEncoder
  readonly destination: Destination
}

interface Step {
  readonly sink: Table
  /** `undefined` for `VALUES`. */
  readonly source: Table | undefined
  readonly convert: (changes: readonly Change[]) => Change[]
}

/** Runs a script's `INSERT` statements: those with `VALUES` in order, and then all the others at once. */
export async function runScript(sql: string, options: JobOptions = {}): Promise<JobCounters[]> {
  const steps = planSteps(parseScript(sql), options)
  const clusters: Cluster[] = []
  const failing = new AbortController()
  try {
    const destinations = new Map<string, Destination>()
    const targets = new Map<Table, Target>()
    for (const sink of new Set(steps.map((step) => step.sink))) {
      const encoder = await createRecordEncoder(sink, options.directory, (error) =>
        options.onMessage?.(`dirty.ignore dropped a row: ${error.message}`),
      )
      await sink.prepareEncode()
      // Sinks with the same settings share a producer, and so a transaction.
      const settings = JSON.stringify([
        sink.properties,
        sink.sink.guarantee,
        sink.sink.transactionalIdPrefix,
        sink.sink.buffer && sink.name,
      ])
      if (!destinations.has(settings)) {
        const destination = await connectDestination(sink.properties, sink.sink, options.onMessage)
        clusters.push(destination.cluster)
        destinations.set(settings, destination)
      }
      targets.set(sink, { encoder, destination: destinations.get(settings)! })
    }
    const counters = [...targets.values()].map(({ encoder }) => encoder.counters)
    options.onStart?.(counters)

    for (const { sink, convert } of steps.filter(({ source }) => !source)) {
      const { encoder, destination } = targets.get(sink)!
      const writer = await SinkWriter.open(destination, randomUUID())
      for (const pending of encoder.fromChanges(convert([]))) writer.add(pending)
      await writer.flush()
    }

    const signal = AbortSignal.any([failing.signal, ...(options.signal ? [options.signal] : [])])
    const runs = [...new Set(steps.flatMap(({ source }) => source ?? []))].map(async (source) => {
      try {
        const cluster = await connect({ properties: source.properties, onRetry: options.onMessage })
        clusters.push(cluster)
        await runTransfer(
          cluster,
          transferOf(
            source,
            steps.filter((step) => step.source === source),
            targets,
            options,
          ),
          { ...options, signal },
        )
      } catch (error) {
        failing.abort(error)
      }
    })
    await Promise.all(runs)
    failing.signal.throwIfAborted()
    return counters
  } finally {
    await Promise.all(clusters.map((cluster) => cluster.close()))
  }
}

/** Checks every statement, so that a script with a mistake writes nothing. */
function planSteps(
  script: Script,
  { env, formats, properties = {}, onMessage }: JobOptions,
): Step[] {
  if (script.inserts.length === 0)
    throw new RowtailError('INVALID_SQL', 'the script has no INSERT to run', {
      hint: 'To read a table: rowtail tail --table FILE.',
    })
  const options = Object.fromEntries(
    Object.entries(properties).map(([key, text]) => [`properties.${key}`, text]),
  )
  const tables = new Map<string, Table>()
  // Statements that see a table alike share it, and so read its topic once.
  const tableNamed = (name: string, insert: InsertStatement, forWriting: boolean): Table => {
    const table = tableFromSql(scriptAt(script, insert), {
      ...numberModeOption('long'),
      name,
      forWriting,
      env,
      formats,
      options,
      unknownFunctions: 'error',
    })
    const identity = JSON.stringify([table.name, table.options, table.columns, table.timeZone])
    if (!tables.has(identity)) {
      tables.set(identity, table)
      for (const warning of [...table.warnings, ...checkProperties(table.properties)])
        onMessage?.(`${table.name}: ${warning}`)
    }
    return tables.get(identity)!
  }
  const readers = new Map<string, Table>()
  const claim = (source: Table, { at }: InsertStatement): void => {
    const { topics } = source.source
    for (const topic of source.properties['group.id']
      ? topics instanceof RegExp
        ? [topics.source]
        : topics
      : []) {
      const key = JSON.stringify([
        source.properties['bootstrap.servers'],
        source.properties['group.id'],
        topic,
      ])
      if ((readers.get(key) ?? source) !== source)
        throw sqlError(
          script.sql,
          at,
          `two tables read ${topic} in one group, so each would get only a part`,
          'Give each its own group.id.',
        )
      readers.set(key, source)
    }
  }
  return script.inserts.map((insert) => {
    if (insert instanceof RowtailError) throw insert
    const { query } = insert
    const sink = tableNamed(insert.target, insert, true)
    const notices = new NoticeLog(onMessage)
    const onDifference = (reason: string): void =>
      notices.once(`notice: for ${sink.name}: ${reason} (told once)`, 'difference')
    if (query.kind === 'values') {
      const changes = compileValues(script, insert, query, sink, { onDifference })
      return { sink, source: undefined, convert: () => changes }
    }
    const source = tableNamed(query.from, insert, false)
    claim(source, insert)
    return {
      sink,
      source,
      convert: compileSelect(script, insert, query, source, sink, { onDifference }),
    }
  })
}

function transferOf(
  source: Table,
  steps: readonly Step[],
  targets: ReadonlyMap<Table, Target>,
  { onMessage }: JobOptions,
): Transfer {
  const destinations = [...new Set(steps.map(({ sink }) => targets.get(sink)!.destination))]
  const routes = destinations.map((destination) =>
    steps
      .map((step) => ({ ...step, ...targets.get(step.sink)! }))
      .filter((step) => step.destination === destination),
  )
  const notices = new NoticeLog(onMessage)
  return {
    source,
    destinations,
    convert(decoded) {
      const { record, changes, event } = decoded
      tellNotices(notices, decoded)
      if (event && (emptiesTable(event) || event.type === 'patch'))
        tellAt(notices, record, `${describeEvent(event)} gives no row`)
      else if (event)
        tellOnceAt(notices, record, `${describeEvent(event)} gives no row`, event.type)
      return routes.map((own) =>
        own.flatMap(({ encoder, convert }) =>
          encoder.fromChanges(convert(changes), record.partition),
        ),
      )
    },
  }
}
