// Runs every project's tests, and ends with a list of those that this machine had to skip.
import { spawn } from 'node:child_process'
import { once } from 'node:events'

const nx = spawn('nx run-many -t test --output-style=static', {
  shell: true,
  stdio: ['inherit', 'pipe', 'inherit'],
})
let output = ''
nx.stdout.setEncoding('utf8').on('data', (text) => {
  output += text
  process.stdout.write(text)
})
const [status] = await once(nx, 'close')

const skipped = new Set(output.match(/(?<=Skipped )".*": needs .*/g))
if (skipped.size > 0) console.log(['Skipped on this machine:', ...skipped].join('\n  '))
else if (status === 0) console.log('No test was skipped.')
process.exitCode = status ?? 1
