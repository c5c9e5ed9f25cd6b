import { checkProperties } from '@rowtail/kafka'
import { mysqlSettings } from '@rowtail/mysql'
import { clientProperties, registryFromFlags } from '@rowtail/reader/internal'
import { parsePipeline, without } from '../../packages/jobs/dist/pipeline/parse-pipeline.js'
import { parseBrokers } from '../../packages/kafka/dist/connection/address.js'
import { parseProperties } from '../../packages/reader/dist/options/read-properties.js'
import { cdcSink } from '../../packages/routing/dist/index.js'
import { mutateText } from './mutate.js'
import { seedText } from './seeds.js'

// These check settings as a command does before it connects. They never connect, since a damaged address may be anyone's.
const ignore = () => {}

export function properties() {
  const texts = seedText('clients.properties').split('\n\n')
  return {
    make: (random) => mutateText(random, random.pick(texts), texts),
    run(text) {
      const flags = { property: parseProperties(text, 'client.properties', ignore) }
      const client = clientProperties(flags, ignore)
      registryFromFlags(flags)
      checkProperties(client)
      parseBrokers(client['bootstrap.servers'] ?? '')
    },
  }
}

export function pipelines() {
  const text = seedText('pipeline.yaml')
  return {
    make: (random) => mutateText(random, text),
    run(yaml) {
      const pipeline = parsePipeline(yaml, { env: { PASSWORD: 'p' } })
      mysqlSettings(pipeline.sourceOptions, ignore)
      const { routes, routeMode, schemaChangeBehavior } = pipeline
      const options = without(pipeline.sink, 'type', 'name')
      cdcSink({ routes, routeMode, schemaChangeBehavior, options, onNotice: ignore })
    },
  }
}
