import { RowtailError } from '@rowtail/core'
import type { Command, Option } from 'commander'
import { clusterNames } from '../cli/named-clusters.js'
import { printLines, printText } from '../print/standard-output.js'

/** Each passes the words so far to `rowtail __complete`, unevaluated. With no answer, files complete. */
const SCRIPTS: Readonly<Record<string, string>> = {
  bash: `_rowtail() {
  local words line=\${COMP_LINE:0:COMP_POINT}
  read -ra words <<< "$line"
  [[ $line == *' ' ]] && words+=('')
  local IFS=$'\\n'
  COMPREPLY=($(rowtail __complete "\${words[@]:1}" 2>/dev/null))
}
complete -o default -F _rowtail rowtail`,
  zsh: `#compdef rowtail
_rowtail() {
  local -a found=(\${(f)"$(rowtail __complete "\${(@Q)words[2,CURRENT]}" 2>/dev/null)"})
  if (( $#found )); then compadd -- $found; else _files; fi
}
if [[ $funcstack[1] == _rowtail ]]; then _rowtail; else compdef _rowtail rowtail; fi`,
  fish: `function __rowtail_complete
  set -l words (commandline -opc)
  set -l word (commandline -ct)
  set -l found (rowtail __complete $words[2..] "$word" 2>/dev/null)
  if set -q found[1]; printf '%s\\n' $found; else; __fish_complete_path "$word"; end
end
complete -c rowtail -f -a '(__rowtail_complete)'`,
}

/** A cluster that is away must not hang the shell. */
const PATIENCE = 3000

/** A name from a broker must not reach the command line as shell syntax, or as a flag. */
const PLAIN_WORD = /^[\w.][\w.-]*$/

export async function completion([shell]: readonly string[]): Promise<number> {
  await printText(`${SCRIPTS[shell!]}\n`)
  return 0
}

/** Prints what the last word could become, one a line. */
export async function complete(program: Command, words: readonly string[]): Promise<number> {
  const word = words.at(-1) ?? ''
  const found = await candidates(program, words.slice(0, -1), word).catch((error: unknown) => {
    if (error instanceof RowtailError) return []
    throw error
  })
  await printLines(found.filter((text) => text.startsWith(word)))
  return 0
}

async function candidates(
  program: Command,
  before: readonly string[],
  word: string,
): Promise<readonly string[]> {
  const named = (name: string | undefined): Command | undefined =>
    program.commands.find((command) => command.name() === name)
  if (before.length === 0 && !word.startsWith('-'))
    return program.commands.map((command) => command.name())
  const command = named(before[0]) ?? named('topics')!
  const optionOf = (flag: string | undefined): Option | undefined =>
    command.options.find(
      ({ long, short }) => flag !== undefined && (flag === long || flag === short),
    )
  const given = (name: string): string[] =>
    before.filter((_, at) => optionOf(before[at - 1])?.name() === name)
  const option = optionOf(before.at(-1))
  if (option?.required && option.name() !== 'topic')
    return option.argChoices ?? valuesOf(option.name())
  if (word.startsWith('-'))
    return command
      .createHelp()
      .visibleOptions(command)
      .map(({ long, short }) => long ?? short!)
  const [argument] = command.registeredArguments
  if (argument?.name() !== 'topic') return argument?.argChoices ?? []
  const { chooseCluster } = await import('../cli/choose-cluster.js')
  const { openCluster } = await import('../cli/open-cluster.js')
  const flags = {
    cluster: given('cluster').at(-1),
    brokers: [...given('bootstrap-server'), ...given('brokers')].at(-1),
    config: given('config').at(-1),
    property: Object.fromEntries(
      given('property').map((pair) => pair.split(/=(.*)/, 2) as [string, string]),
    ),
  }
  const signal = AbortSignal.timeout(PATIENCE)
  const { cluster } = await openCluster(
    chooseCluster(flags, process.env.ROWTAIL_CLUSTER || undefined),
    () => {},
    signal,
  )
  signal.addEventListener('abort', () => void cluster.close())
  const topics = await cluster.topics().finally(() => cluster.close())
  return topics
    .filter(({ internal }) => !internal || word.startsWith('_'))
    .map(({ name }) => name)
    .filter((name) => PLAIN_WORD.test(name))
}

async function valuesOf(flag: string): Promise<string[]> {
  if (flag === 'cluster') return clusterNames()
  if (flag === 'from') return ['earliest', 'latest', 'group']
  if (flag === 'until') return ['end', 'group']
  if (flag !== 'format' && flag !== 'key-format') return []
  const [{ formats }, { keyFormats }] = await Promise.all([
    import('@rowtail/table'),
    import('@rowtail/table/internal'),
  ])
  return [...formats, ...(flag === 'format' ? [] : keyFormats)].map(({ name }) => name)
}
