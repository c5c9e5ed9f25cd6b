// Follows a topic until its standard input ends, and then prints how many timers have fired since
// the first input came. Arguments: a broker and a topic.
import { createHook } from 'node:async_hooks'
import { once } from 'node:events'
import { connect } from '@rowtail/kafka'

const [brokers, topic] = process.argv.slice(2)

const timers = new Set()
let fired = 0
createHook({
  init(id, type) {
    if (type === 'Timeout' || type === 'Immediate') timers.add(id)
  },
  before(id) {
    if (timers.has(id)) fired++
  },
}).enable()

// No timeout can end a fetch that is never answered.
const cluster = await connect({ brokers, properties: { 'request.timeout.ms': '3600000' } })
const batches = cluster.read({ topics: [topic], from: { at: 'latest' } })
void batches[Symbol.asyncIterator]().next()

process.stdin.once('data', () => (fired = 0))
await once(process.stdin, 'end')
console.log(fired)
await cluster.close()
