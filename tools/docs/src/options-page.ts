import type { OptionDeclaration } from '@rowtail/core'
import { clientDeclarations } from '@rowtail/kafka/internal'
import { mysqlDeclarations } from '@rowtail/mysql/internal'
import { pipelineSinkDeclarations } from '@rowtail/routing/internal'
import { formats } from '@rowtail/table'
import { connectorOptions } from '@rowtail/table/internal'

type Declarations = Readonly<Record<string, OptionDeclaration<unknown>>>

const code = (text: string): string => `\`${text.replaceAll('|', '\\|')}\``

function defaultText({ default: value, takes }: OptionDeclaration<unknown>): string {
  if (typeof value === 'string')
    return value === '' ? '' : code(JSON.stringify(value).slice(1, -1).replace('\\"', '"'))
  if (typeof value === 'number')
    return code(takes.includes('duration') ? `${value} ms` : `${value}`)
  return typeof value === 'boolean' ? code(`${value}`) : ''
}

function table(declarations: Declarations, withNames: boolean): string {
  const rows = Object.entries(declarations).map(([name, option]) => [
    [option.key, ...(option.aliases ?? [])].map(code).join(', '),
    ...(withNames ? [code(name)] : []),
    option.takes.replaceAll('|', '\\|'),
    defaultText(option),
  ])
  const header = ['Option', ...(withNames ? ['In code'] : []), 'Takes', 'Default']
  return [header, header.map(() => '---'), ...rows]
    .map((cells) => `| ${cells.join(' | ')} |`)
    .join('\n')
}

/** `docs/options.md`, from the declarations that parse the options. */
export function optionsPage(): string {
  const blocks = [
    '# Options',
    'This page is generated from the code. Options mean what they mean in Flink, but for [the differences](differences.md).',
    '## Formats',
    "In a table, an option has its format's name in front: `json.ignore-parse-errors`. Rowtail adds `accept-missing-before`, which reads an update or a delete that lacks its old row; it is on by default without declared columns.",
    ...formats.flatMap(({ name, options, metadata }) => {
      const keys = Object.entries(metadata).map(([key, type]) => `${code(key)} ${code(type)}`)
      return [
        `### ${name}`,
        table(options, true),
        ...(keys.length > 0 ? [`Metadata: ${keys.join(', ')}.`] : []),
      ]
    }),
    '## Connectors',
    'An option that only tunes Flink or InLong, such as `scan.watermark.alignment.*` or `metrics.audit.*`, is accepted with a notice. `scan.parallelism` and `sink.transaction-naming-strategy` have no effect either.',
    table(connectorOptions, false),
    '## Client properties',
    'In a table, each has `properties.` in front. [Security](security.md) has the rest.',
    table(clientDeclarations, false),
    '## The pipeline sink',
    table(pipelineSinkDeclarations, false),
    '## The MySQL source',
    "An option that only tunes Flink's readers or Connector/J is accepted with a notice. `debezium.*` is refused.",
    table(mysqlDeclarations, false),
  ]
  return `${blocks.join('\n\n')}\n`
}
