import { choiceOption } from '@rowtail/core'
import { NoticeLog, optionError, parseOption } from '@rowtail/core/internal'
import { builtInPartitioner, type ChangeEvent } from '@rowtail/routing'
import { type DeclaredSink, declaredSink } from '@rowtail/routing/internal'
import type { JobCounters } from '../counters.js'
import { connectDestination } from '../destination.js'
import type { JobOptions } from '../job-options.js'
import { type PendingRecord, cachePartitionCounts } from '../sink-writer.js'
import { type Pipeline, without } from './parse-pipeline.js'
import { compileTransforms, type Transformed } from './transform.js'

/** All that follows a pipeline's source: its transforms, routes and Kafka sink. */
export interface PipelineSink extends Omit<DeclaredSink, 'encode'> {
  readonly destination: Awaited<ReturnType<typeof connectDestination>>
  transform(this: void, table: ChangeEvent): Transformed
  encode(this: void, event: ChangeEvent): PendingRecord[]
}

/** A source whose options have been checked. */
export interface SourceRunner {
  readonly hasTime: boolean
  readonly ignoresSchemaChanges?: boolean
  run(sink: PipelineSink): Promise<void>
}

const GUARANTEE = choiceOption('sink.delivery-guarantee', ['none', 'at-least-once', 'exactly-once'])

export async function openPipelineSink(
  pipeline: Pipeline,
  source: SourceRunner,
  counters: JobCounters,
  { onMessage, properties: overrides }: JobOptions,
): Promise<PipelineSink> {
  const { sink, routes, routeMode, transforms, timeZone } = pipeline
  if (sink.type !== 'kafka')
    throw optionError(
      'type',
      `there is no sink of type '${sink.type ?? ''}'`,
      "The only sink is 'kafka'.",
    )
  const { encode, declare, empty } = declaredSink({
    routes,
    routeMode,
    schemaChangeBehavior: source.ignoresSchemaChanges ? 'ignore' : pipeline.schemaChangeBehavior,
    onNotice: onMessage,
    options: without(sink, 'type', 'name', GUARANTEE.key, 'sink.transactional-id-prefix'),
  })
  const own = Object.entries(sink).flatMap(([key, text]) =>
    key.startsWith('properties.') ? [[key.slice('properties.'.length), text] as const] : [],
  )
  // The sink reads nothing but its own state.
  const properties: Record<string, string> = {
    ...Object.fromEntries(own),
    ...overrides,
    'isolation.level': 'read_committed',
  }
  if (!properties['bootstrap.servers'])
    throw optionError(
      'properties.bootstrap.servers',
      "the sink has no 'properties.bootstrap.servers'",
    )
  const connected = await connectDestination(
    properties,
    {
      guarantee: parseOption(GUARANTEE, GUARANTEE.key, sink[GUARANTEE.key] ?? 'at-least-once')!,
      transactionalIdPrefix: sink['sink.transactional-id-prefix'] ?? 'kafka-sink',
      buffer: undefined,
    },
    onMessage,
  )
  const { cluster } = connected
  const countPartitions = cachePartitionCounts(async (topic) => {
    if (!(await cluster.topics()).some((known) => known.name === topic))
      await cluster.createTopic(topic)
    return cluster.countPartitions(topic)
  })
  const partitioner = builtInPartitioner('default')
  const notices = new NoticeLog(onMessage)
  const notify = (message: string): void => notices.once(message)
  return {
    destination: { ...connected, countPartitions },
    declare,
    empty,
    transform: compileTransforms(transforms, { timeZone, hasTime: source.hasTime, notify }),
    encode: (event) =>
      encode(event).map(({ topic, partition, key, value, headers }) => ({
        topic,
        key,
        value,
        headers,
        counters,
        choose: (partitions) => partition ?? partitioner({ topic, key: key!, value, partitions }),
      })),
  }
}
