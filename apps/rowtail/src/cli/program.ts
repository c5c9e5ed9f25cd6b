import { createRequire } from 'node:module'
import { hideSecrets, holdsSecret, safeText } from '@rowtail/core/internal'
import { Argument, Command, Option } from 'commander'
import { EXAMPLES } from './examples.js'
import {
  addClusterFlags,
  addFileFlags,
  addPluginFlag,
  addRangeFlags,
  addRecordFlags,
  addSchemaFlags,
  addTableFlags,
} from './flags.js'
import { addHabits } from './habits.js'
import { writeError } from './standard-error.js'

const manifest = createRequire(import.meta.url)('../../package.json') as {
  description: string
  version: string
}

/** Runs a command with its arguments and flags, and gives its exit status. */
type Action = (args: string[], flags: never) => Promise<number> | number

const output = (meaning: string, kinds: readonly string[]): Option =>
  new Option('--output <kind>', meaning).choices(kinds)

function addReaderFlags(command: Command): Command {
  addClusterFlags(command.argument('[topic...]'))
  addFileFlags(command, 'read a capture, kcat -J output, JSON or CSV')
  addTableFlags(command)
  addRangeFlags(command)
  return command.optionsGroup('Output:')
}

/** Applies `-c`, or else `ROWTAIL_CLUSTER` to a command that would have no cluster without it. */
async function withCluster(command: Command): Promise<object> {
  const flags = command.opts<{ cluster?: string; file?: string }>()
  const hasOwn =
    /explain|run|clusters/.test(command.name()) ||
    (flags.file !== undefined && command.name() !== 'produce')
  const fallback = hasOwn ? undefined : process.env.ROWTAIL_CLUSTER || undefined
  if ((flags.cluster ?? fallback) === undefined) return flags
  return (await import('./choose-cluster.js')).chooseCluster(flags, fallback)
}

/** Declares the commands and flags. `finish` receives the exit status of the one that ran, and `show` the help. */
export function createProgram(
  finish: (status: number) => void,
  show: (text: string) => void = () => {},
): Command {
  const program = new Command('rowtail')
    .description(manifest.description)
    .version(manifest.version)
    .exitOverride()
    .configureOutput({
      writeOut: show,
      writeErr: writeError,
      // The parser quotes the word that it refuses.
      outputError: (text, write) => write(hideSecrets(text).split('\n').map(safeText).join('\n')),
    })

  function declare(name: string, description: string, load: () => Promise<Action>): Command {
    const command = program.command(name).description(description)
    const applyHabits = /clusters|demo|completion/.test(name) ? () => [] : addHabits(command)
    return command.action(async () => {
      const topics = applyHabits((remark) => writeError(`rowtail: notice: ${remark}\n`))
      const args = [...command.args, ...topics]
      if (args.some(holdsSecret))
        command.error('error: an argument looks like a part of a login; put that setting in quotes')
      if (args.length > 1 && !command.registeredArguments[0]?.variadic)
        command.error(`error: ${name} takes one topic`)
      const flags = /demo|completion/.test(name) ? command.opts() : await withCluster(command)
      finish(await (await load())(args, flags as never))
    })
  }

  addReaderFlags(
    declare(
      'tail',
      'read topics: a screen on a terminal, JSON Lines in a pipe',
      async () => (await import('../commands/tail.js')).tail,
    ),
  )
    .addOption(
      output('print instead of opening the screen', [
        'jsonl',
        'row',
        'value',
        'csv',
        'table',
        'capture',
      ]),
    )
    .option('--select <list>', "only these fields: 'id, customer.city AS city'")
    .addOption(
      new Option('--count-by <list>', 'count the rows by these values, commonest first').conflicts(
        'select',
      ),
    )
    .option('--state', 'fold the changes into the latest row of each key')
    .addHelpText(
      'after',
      '\nWith no start it shows the last 100 records. With no stop it follows.\n--count-by and --state read the whole topic.',
    )

  addReaderFlags(
    declare(
      'infer',
      'print a CREATE TABLE for a topic',
      async () => (await import('../commands/infer.js')).infer,
    ),
  ).addHelpText('after', '\nWith no start it samples the last 1,000 records.')

  addReaderFlags(
    declare(
      'check',
      'scan a range and group what is wrong; exit 1 on a failure',
      async () => (await import('../commands/check.js')).check,
    ),
  )
    .addOption(output('how to print the findings', ['text', 'json']))
    .addHelpText('after', '\nWith no start and no stop it scans the whole topic.')

  const topics = declare(
    'topics',
    'browse the topics on a terminal, or list them in a pipe',
    async () => (await import('../commands/topics.js')).topics,
  )
    .option('--internal', "include Kafka's own topics")
    .addOption(output('print instead of opening the screen', ['names', 'jsonl', 'table']))
  addClusterFlags(topics)
  addTableFlags(topics)

  const groups = declare(
    'groups',
    "show each consumer group's state, members and lag",
    async () => (await import('../commands/groups.js')).groups,
  )
    .argument('[topic]', 'only the groups that read it')
    .addOption(output('print instead of opening the screen', ['jsonl', 'table']))
  addClusterFlags(groups)
  addTableFlags(groups)

  declare(
    'clusters',
    'list the named clusters',
    async () => (await import('../commands/clusters.js')).clusters,
  )
    .addOption(output('default: table on a terminal, else jsonl', ['names', 'jsonl', 'table']))
    .addHelpText(
      'after',
      '\nEach is a client properties file, rowtail/NAME.properties in $XDG_CONFIG_HOME or ~/.config.',
    )

  const explain = declare(
    'explain',
    'validate a script and show its columns and settings; connects to nothing',
    async () => (await import('../commands/explain.js')).explain,
  ).argument('[file]', 'the same as --table')
  addTableFlags(explain)
  addClusterFlags(explain)

  const produce = declare(
    'produce',
    'write JSON Lines, CSV or a capture, from --file or standard input',
    async () => (await import('../commands/produce.js')).produce,
  )
    .argument('[topic]')
    .option('--dry-run', 'print the records, and write nothing')
  addRecordFlags(produce)
  addSchemaFlags(produce)
  addClusterFlags(produce)
  addFileFlags(produce, 'the rows to write')
  addTableFlags(produce)

  const run = declare(
    'run',
    "run a SQL script's INSERT statements, or a Flink CDC pipeline in YAML",
    async () => (await import('../commands/run.js')).run,
  )
    .argument('<file>')
    .option('--take-over-group', "go on even if group.id has someone else's commits")
    .option('--encoding <name>', 'of the file, where it is neither UTF-8 nor UTF-16')
  addPluginFlag(run)
  addClusterFlags(run)

  declare(
    'demo',
    'open the screen on a made-up cluster',
    async () => (await import('../commands/demo.js')).demo,
  ).option('--no-broker', 'play the records in process, even where Kafka could be started')

  declare(
    'completion',
    "print a shell's completion script",
    async () => (await import('../commands/completion.js')).completion,
  ).addArgument(new Argument('<shell>').choices(['bash', 'zsh', 'fish']))

  for (const command of [program, ...program.commands])
    command.addHelpText('after', ['\nExamples:', ...EXAMPLES[command.name()]!].join('\n  '))
  return program
}
