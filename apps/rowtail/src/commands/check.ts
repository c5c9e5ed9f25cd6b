import type { SourceEvent } from '@rowtail/files'
import { Checker, type Finding } from '@rowtail/inspect'
import { stringify } from '@rowtail/json'
import {
  describeLimits,
  openScan,
  readScan,
  type Scan,
  type ScanOptions,
  shareRead,
  untilEnd,
} from '@rowtail/reader/internal'
import { FAILED } from '../cli/exit-status.js'
import { report, reportNotice } from '../cli/report.js'
import { ProgressLine } from '../print/progress-line.js'
import { printLines } from '../print/standard-output.js'
import { escapeControls } from '../text/escape-controls.js'
import { count, counted } from '../text/count.js'

export interface CheckFlags extends ScanOptions {
  readonly output?: 'text' | 'json'
}

const TITLES: Readonly<Record<Finding['kind'], string>> = {
  failure: 'Failures',
  flink: 'What Flink would refuse or misread',
  'always-null': 'Columns that are always NULL',
  undeclared: 'Fields that no column declares',
}

/** Scans a range and prints what is wrong with it, by cause and column. */
export async function check(topics: readonly string[], flags: CheckFlags): Promise<number> {
  const scan = await openScan(
    { ...flags, topic: topics },
    { start: { at: 'earliest' }, onNotice: reportNotice },
  )
  const checker = await checkRecords(scan).finally(() => scan.close())
  const { records, rows, failures } = checker
  const findings = checker.findings()
  const limits = [
    describeLimits(scan.range),
    scan.where && `where ${scan.where}`,
    scan.grep !== undefined && `holding '${scan.grep}'`,
    checker.rows >= (scan.limit ?? Infinity) && 'up to the limit',
  ]
    .filter(Boolean)
    .join(', ')
  if (limits && flags.output === 'json') reportNotice(`checked ${limits}`)
  const summary = `${scan.source.title}${limits && ` (${limits})`}: ${counted(records, 'record')}, ${counted(rows, 'row')}, ${count(failures)} failed`
  const lines =
    flags.output === 'json'
      ? [escapeControls(stringify({ records, rows, failures, findings }))]
      : [
          summary,
          ...(records + failures === 0
            ? ['There was no record to check.']
            : findings.length === 0
              ? ['Nothing is wrong.']
              : []),
          ...describe(findings),
        ]
  await printLines(lines)
  return failures > 0 ? FAILED : 0
}

async function checkRecords(scan: Scan): Promise<Checker> {
  const checker = new Checker()
  checker.addTable(scan.tables.base)
  const progress = new ProgressLine()
  const onEvent = ({ type, message }: SourceEvent): void => {
    if (type === 'corrupt') checker.addDamage(message)
    else if (type !== 'started') report(message)
  }
  const read = readScan(scan, { onEvent, range: untilEnd(scan.range), validateAll: true })
  try {
    for await (const batch of read) {
      for (const { decoded, matched } of batch) {
        const { record, failure } = decoded
        if (matched || failure) checker.add(decoded, read.tableOf(record), read.untyped(record))
      }
      progress.show(
        shareRead(read.stream),
        `${counted(checker.records, 'record')}, ${count(checker.failures)} failed`,
      )
    }
    return checker
  } finally {
    progress.clear()
    for (const warning of read.warnings()) reportNotice(warning)
  }
}

function describe(findings: readonly Finding[]): string[] {
  return Object.entries(TITLES).flatMap(([kind, title]) => {
    const lines = findings
      .filter((finding) => finding.kind === kind)
      .flatMap(({ count: times, column, message, first, fix }) => [
        `  ${first || kind !== 'flink' ? `${count(times)} × ` : ''}${column === null ? '' : `column ${column}: `}${message}`,
        ...(first ? [`    first: ${first.place}`] : []),
        `    fix:   ${fix}`,
      ])
    return lines.length === 0 ? [] : ['', title, ...lines]
  })
}
