import { RowtailError } from '@rowtail/core'
import { safeText } from '@rowtail/core/internal'
import type { TopicDetails } from '@rowtail/kafka/internal'
import { alignColumns } from '../../text/align-columns.js'
import { paragraphs, span, type Text } from '../../text/text.js'
import { amountText } from '../../text/units.js'
import { Poll } from '../app/poll.js'
import type { Workspace } from '../app/workspace.js'

const INTERVAL = 5000

export function watchTopic(
  workspace: Workspace,
  topic: string,
  onAnswer: (atOnce: boolean) => void,
): Poll<TopicDetails> {
  return new Poll(
    async () => (await workspace.admin()).describeTopic(topic),
    INTERVAL,
    () => onAnswer(true),
  )
}

/** A topic's retention, compaction, leaders and replicas. */
export function topicLines({ value, problem }: Poll<TopicDetails>, width: number): Text[] {
  const trouble = paragraphs(problem ? [problem] : [], width, 'red')
  if (!value) return problem ? trouble : [[span('  Asking the cluster…', 'dim')]]
  const { settings, partitions } = value
  const rows = partitions.map(({ partition, leader, replicas, inSync, bounds }) => [
    `${partition}`,
    leader < 0 ? 'none' : `${leader}`,
    replicas.join(),
    inSync.join(),
    `${bounds?.start ?? '?'}`,
    `${bounds?.end ?? '?'}`,
    leader < 0 ? 'offline' : inSync.length < replicas.length ? 'under-replicated' : '',
  ])
  const [heading, ...lines] = alignColumns([
    ['partition', 'leader', 'replicas', 'in sync', 'start', 'end', ''],
    ...rows,
  ])
  return [
    [span('Settings', 'bold')],
    ...(settings instanceof RowtailError
      ? paragraphs([`Hidden: ${settings.reason}. ${settings.hint ?? ''}`], width, 'yellow').slice(1)
      : alignColumns(settingRows(settings)).map((line) => [span(`  ${line}`)])),
    [],
    [span('Partitions', 'bold')],
    [span(`  ${heading}`, 'dim')],
    ...lines.map((line, at) => [span(`  ${line}`, rows[at]!.at(-1) ? 'red' : undefined)]),
    ...trouble,
  ]
}

function settingRows(settings: Readonly<Record<string, string | null>>): string[][] {
  const amount = (name: string, of: 'time' | 'size'): string => {
    const text = settings[name] ?? '?'
    return /^\d+$/.test(text) ? amountText(BigInt(text), of) : text === '-1' ? 'no limit' : text
  }
  const policy = settings['cleanup.policy'] ?? ''
  const rows = [
    [
      'retention',
      policy.includes('delete')
        ? `time: ${amount('retention.ms', 'time')}; size of a partition: ${amount('retention.bytes', 'size')}`
        : 'nothing is removed for its age or size',
    ],
    [
      'compaction',
      policy.includes('compact')
        ? `on; tombstones stay ${amount('delete.retention.ms', 'time')}`
        : 'off',
    ],
    ['largest batch', amount('max.message.bytes', 'size')],
    ['timestamps', settings['message.timestamp.type'] ?? '?'],
    ['least in sync', settings['min.insync.replicas'] ?? '?'],
  ]
  return rows.map((row) => row.map(safeText))
}
