// Runs every project's tests, and ends with a list of those that this machine had to skip.
import { spawn } from 'node:child_process'
import { once } from 'node:events'

let output = ''

async function test(projects) {
  const nx = spawn(`nx run-many -t test ${projects} --parallel=1 --output-style=static`, {
    shell: true,
    stdio: ['inherit', 'pipe', 'inherit'],
  })
  nx.stdout.setEncoding('utf8').on('data', (text) => {
    output += text
    process.stdout.write(text)
  })
  return (await once(nx, 'close'))[0] ?? 1
}

// The app's tests take as long as all the others, so they start at once.
const status = Math.max(...(await Promise.all([test('-p rowtail'), test('--exclude rowtail')])))

const skipped = new Set(output.match(/(?<=Skipped )".*": needs .*/g))
if (skipped.size > 0) console.log(['Skipped on this machine:', ...skipped].join('\n  '))
else if (status === 0) console.log('No test was skipped.')
process.exitCode = status
