import { CommanderError } from 'commander'
import { WRONG_CALL } from './cli/exit-status.js'
import { impliedCommand } from './cli/habits.js'
import { clusterNames } from './cli/named-clusters.js'
import { createProgram } from './cli/program.js'
import { printText } from './print/standard-output.js'
import { hasTerminal } from './screen/load-screens.js'

/** Puts in the command that a line without one means. */
function withCommand(args: readonly string[]): readonly string[] {
  const [first] = args
  if (first === undefined)
    return process.env.ROWTAIL_CLUSTER || (hasTerminal() && clusterNames().length > 0)
      ? ['topics']
      : []
  const isOwn = !first.startsWith('-') || /^(?:-h|--help|-V|--version|--)$/.test(first)
  return isOwn ? args : [impliedCommand(args), ...args]
}

async function runCommand(args: readonly string[]): Promise<number> {
  let status = 0
  let help = ''
  const program = createProgram(
    (result) => (status = result),
    (text) => (help += text),
  )
  // The completion scripts call this.
  if (args[0] === '__complete')
    return (await import('./commands/completion.js')).complete(program, args.slice(1))
  try {
    await program.parseAsync(withCommand(args), { from: 'user' })
    return status
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error
    await printText(help)
    return error.exitCode === 0 ? 0 : WRONG_CALL
  }
}

/** Runs a command line and gives its exit status. Each command loads its own code. */
export async function main(args: readonly string[]): Promise<number> {
  try {
    return await runCommand(args)
  } catch (error) {
    const { reportError } = await import('./cli/report.js')
    return reportError(error)
  }
}
