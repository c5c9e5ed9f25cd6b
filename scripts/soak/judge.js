import { spawn } from 'node:child_process'
import { createInterface } from 'node:readline'
import { kafkaClasspath } from '@rowtail/broker'

/** Starts Judge.java. `ask` gives the lines of an answer, or throws what the Java client threw. */
export async function startJudge(brokers) {
  const args = [
    '-Dfile.encoding=UTF-8',
    '-Dstdout.encoding=UTF-8',
    '-XX:TieredStopAtLevel=1',
    '-XX:+UseSerialGC',
    '-cp',
    await kafkaClasspath(),
  ]
  const child = spawn('java', [...args, `${import.meta.dirname}/Judge.java`, brokers.join()], {
    stdio: ['pipe', 'pipe', 'ignore'],
  })
  const lines = createInterface({ input: child.stdout })[Symbol.asyncIterator]()
  return {
    async ask(command) {
      child.stdin.write(`${command}\n`)
      const answer = []
      for (;;) {
        const { value: line = '. the judge has ended' } = await lines.next()
        if (line === '.') return answer
        if (line.startsWith('.')) throw new Error(line.slice(2))
        answer.push(line)
      }
    },
    stop: () => child.kill('SIGKILL'),
  }
}
