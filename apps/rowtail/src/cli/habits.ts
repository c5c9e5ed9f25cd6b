// The flags of kcat and of Kafka's console tools. Each works, or its error gives our spelling.
import { type Command, Option } from 'commander'

type Flags = Record<string, unknown>

interface Habit {
  readonly flags: string
  readonly commands: RegExp
  /** Our flags for it. `topic` is the command's argument, and `remark` is told to the user. */
  readonly means: (text: string, flags: Flags, refuse: (advice: string) => never) => Flags
}

const [ANY, READERS, TOPICAL] = [/./, /tail|check|infer/, /tail|check|infer|produce|groups/]
const nothing = (): Flags => ({})
const refused =
  (advice: string): Habit['means'] =>
  (_, __, refuse) =>
    refuse(advice)

const count: (name: string) => Habit['means'] = (name) => (text, _, refuse) =>
  /^\d{1,15}$/.test(text) ? { [name]: Number(text) } : refuse('give a whole number')

const offset: Habit['means'] = (text, { partition }, refuse) => {
  const words = new Map([
    ['beginning', 'earliest'],
    ['earliest', 'earliest'],
    ['end', 'latest'],
    ['latest', 'latest'],
    ['stored', 'group'],
  ])
  const partitions = partition as number[] | undefined
  if (words.has(text)) return { from: words.get(text) }
  if (/^[se]@\d+$/.test(text))
    return { [text.startsWith('s') ? 'from' : 'until']: new Date(Number(text.slice(2))) }
  if (/^-\d{1,15}$/.test(text))
    return {
      last: Number(text.slice(1)),
      ...(partitions?.length !== 1 && {
        remark: `-o ${text} counts over the whole topic, as --last does, and not in each partition`,
      }),
    }
  if (/^\d+$/.test(text) && partitions)
    return { from: partitions.map((number) => `${number}:${text}`).join() }
  return refuse(`use --from ${/^\d+$/.test(text) ? `PARTITION:${text}, or add -p` : 'or --last'}`)
}

const GROUP = 'Rowtail joins no group; to start at its commits, use --from group -X group.id=NAME'

// prettier-ignore
const HABITS: readonly Habit[] = [
  { flags: '--bootstrap-server <list>', commands: ANY, means: (brokers) => ({ brokers }) },
  { flags: '--broker-list <list>', commands: ANY, means: (brokers) => ({ brokers }) },
  ...['consumer.config', 'producer.config', 'command-config'].map((name): Habit => (
    { flags: `--${name} <file>`, commands: ANY, means: (config) => ({ config }) })),
  { flags: '-t, --topic <name>', commands: TOPICAL, means: (topic) => ({ topic }) },
  { flags: '-r <url>', commands: /tail|check|infer|produce/, means: (registry) => ({ registry }) },
  { flags: '-o, --offset <start>', commands: READERS, means: offset },
  { flags: '--from-beginning', commands: READERS, means: () => ({ from: 'earliest' }) },
  { flags: '--max-messages <n>', commands: READERS, means: count('limit') },
  { flags: '-e', commands: READERS, means: (_, { until }) => (until === undefined ? { until: 'end' } : {}) },
  ...['-C', '-J', '-q', '-u'].map((flags): Habit => ({ flags, commands: READERS, means: nothing })),
  { flags: '-P', commands: /produce/, means: nothing },
  { flags: '-L, --list', commands: /topics|groups/, means: nothing },
  { flags: '-G, --group <name>', commands: READERS, means: refused(GROUP) },
  { flags: '-f <layout>', commands: READERS, means: refused('use --select, --output row or --output value') },
  { flags: '-s <serde>', commands: READERS, means: refused('use --format or --key-format') },
  { flags: '--timeout-ms <n>', commands: READERS, means: refused('use --until end') },
  { flags: '--include <pattern>', commands: READERS, means: refused('use -O topic-pattern=PATTERN') },
  { flags: '-K <separator>', commands: READERS, means: refused('keys are printed already, under "key"') },
  { flags: '-K <separator>', commands: /produce/, means: refused('use --key, or lines as tail prints them') },
  { flags: '-Z', commands: /produce/, means: refused('use --tombstone') },
  { flags: '-l <file>', commands: /produce/, means: (file) => ({ file }) },
]

/** The command that a line with only flags means. */
export function impliedCommand(args: readonly string[]): string {
  const has = (pattern: RegExp): boolean => args.some((arg) => pattern.test(arg))
  if (has(/^-P/)) return 'produce'
  return !has(/^-L/) && has(/^(?:-[Ct]|--topic(?:=|$)|--file$)/) ? 'tail' : 'topics'
}

/** Declares a command's habits. The result turns those that were given into our flags, and gives any topic among them. */
export function addHabits(command: Command): (tell: (remark: string) => void) => string[] {
  const given: { habit: Habit; option: Option; text: string }[] = []
  for (const habit of HABITS.filter(({ commands }) => commands.test(command.name()))) {
    const option = new Option(habit.flags).hideHelp()
    command
      .addOption(option)
      .on(`option:${option.name()}`, (text: string) => given.push({ habit, option, text }))
  }
  return (tell) => {
    const flags = command.opts<Flags>()
    const topics: string[] = []
    for (const { option } of given) delete flags[option.attributeName()]
    // A stop of `-o` comes before `-e`'s.
    for (const { habit, option, text } of given.toSorted(
      (a, b) => Number(a.option.short === '-e') - Number(b.option.short === '-e'),
    )) {
      const refuse = (advice: string): never =>
        command.error(
          `error: for ${[option.short, option.long].filter(Boolean).join(' or ')}, ${advice}`,
        )
      const { topic, remark, ...ours } = habit.means(text, flags, refuse)
      const starts = 'from' in ours || 'last' in ours
      const taken = (starts ? ['from', 'last'] : Object.keys(ours)).find(
        (name) => flags[name] !== undefined,
      )
      if (taken) refuse(`leave out --${taken}, which says the same`)
      Object.assign(flags, ours)
      if (typeof topic === 'string') topics.push(topic)
      if (typeof remark === 'string') tell(remark)
    }
    // kcat starts at the beginning.
    if (given.some(({ option }) => /^-[Ce]$/.test(option.short ?? '')) && flags.last === undefined)
      flags.from ??= 'earliest'
    return topics
  }
}
