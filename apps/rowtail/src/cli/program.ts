import { createRequire } from 'node:module'
import { Command, Option } from 'commander'
import type { CheckFlags } from '../commands/check.js'
import type { ProduceFlags } from '../commands/produce.js'
import type { RunFlags } from '../commands/run.js'
import type { TailFlags } from '../commands/tail.js'
import type { TopicsFlags } from '../commands/topics.js'
import {
  addClusterFlags,
  addFileFlags,
  addPluginFlag,
  addRangeFlags,
  addTableFlags,
} from './flags.js'

const manifest = createRequire(import.meta.url)('../../package.json') as {
  description: string
  version: string
}

/** Declares the commands and flags. `finish` receives the exit status of the one that ran. */
export function createProgram(finish: (status: number) => void): Command {
  const program = new Command('rowtail')
    .description(manifest.description)
    .version(manifest.version)
    .exitOverride()

  const reader = (name: string, description: string): Command => {
    const command = program.command(name).description(description).argument('[topic...]')
    addClusterFlags(command)
    addFileFlags(command, 'read a capture, kcat -J output, JSON or CSV')
    addTableFlags(command)
    addRangeFlags(command)
    return command.optionsGroup('Output:')
  }
  const output = (meaning: string, kinds: readonly string[]): Option =>
    new Option('--output <kind>', meaning).choices(kinds)

  reader('tail', 'read topics: a screen on a terminal, JSON Lines in a pipe')
    .addOption(output('print instead of opening the screen', ['jsonl', 'csv', 'table', 'capture']))
    .option('--state', 'fold the changes into the latest row of each key')
    .addHelpText('after', '\nWith no start it shows the last 100 records. With no stop it follows.')
    .action(async (topics: string[], flags: TailFlags) =>
      finish(await (await import('../commands/tail.js')).tail(topics, flags)),
    )

  reader('infer', 'print a CREATE TABLE for a topic')
    .addHelpText('after', '\nWith no start it samples the last 1,000 records.')
    .action(async (topics: string[], flags: TailFlags) =>
      finish(await (await import('../commands/infer.js')).infer(topics, flags)),
    )

  reader('check', 'scan a range and group what is wrong; exit 1 on a failure')
    .addOption(output('how to print the findings', ['text', 'json']))
    .addHelpText('after', '\nWith no start and no stop it scans the whole topic.')
    .action(async (topics: string[], flags: CheckFlags) =>
      finish(await (await import('../commands/check.js')).check(topics, flags)),
    )

  const topics = program
    .command('topics')
    .description('pick a topic to tail on a terminal, or list them in a pipe')
    .option('--internal', "include Kafka's own topics")
    .addOption(output('print instead of opening the picker', ['names', 'jsonl', 'table']))
    .action(async (flags: TopicsFlags) =>
      finish(await (await import('../commands/topics.js')).topics(flags)),
    )
  addClusterFlags(topics)
  addTableFlags(topics)

  const explain = program
    .command('explain')
    .description('validate a script and show its columns and settings; connects to nothing')
    .argument('[file]', 'the same as --table')
    .action(async (file: string | undefined, flags: TailFlags) =>
      finish(await (await import('../commands/explain.js')).explain(file, flags)),
    )
  addTableFlags(explain)
  addClusterFlags(explain)

  const produce = program
    .command('produce')
    .description('write JSON Lines, CSV or a capture, from --file or standard input')
    .argument('[topic]')
    .option('--dry-run', 'print the records, and write nothing')
    .action(async (topic: string | undefined, flags: ProduceFlags) =>
      finish(await (await import('../commands/produce.js')).produce(topic, flags)),
    )
  addClusterFlags(produce)
  addFileFlags(produce, 'the rows to write')
  addTableFlags(produce)

  const run = program
    .command('run')
    .description("run a SQL script's INSERT statements, or a Flink CDC pipeline in YAML")
    .argument('<file>')
    .option('--take-over-group', "go on even if group.id has someone else's commits")
    .option('--encoding <name>', 'of the file, where it is neither UTF-8 nor UTF-16')
    .action(async (file: string, flags: RunFlags) =>
      finish(await (await import('../commands/run.js')).run(file, flags)),
    )
  addPluginFlag(run)
  addClusterFlags(run)

  program
    .command('demo')
    .description('open the screen on made-up JSON, CDC, Avro and CSV topics')
    .option('--no-broker', 'play the records in process, even where Kafka could be started')
    .action(async (flags: { broker: boolean }) => {
      finish(await (await import('../commands/demo.js')).demo(flags))
    })

  return program
}
