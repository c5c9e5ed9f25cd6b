import { once } from 'node:events'
import { createServer } from 'node:http'
import { connectRegistry } from '@rowtail/registry'
import { expect, onTestFinished, test } from 'vitest'

test.each([
  ['', 'ab-cd', '/schemas/guids/ab-cd', { schema: '{"type":"long"}' }],
  ['/apis/registry/v2', 5, '/apis/registry/v2/ids/globalIds/5?dereference=true', { type: 'long' }],
])('at %j the schema %j is asked for as %s', async (base, id, path, answer) => {
  const server = createServer(({ url }, response) =>
    response.writeHead(url === path ? 200 : 400).end(JSON.stringify(answer)),
  )
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  const { schemas } = connectRegistry({ url: `http://127.0.0.1:${server.address().port}${base}` })
  expect(await schemas(id)).toEqual({ type: 'AVRO', schema: '{"type":"long"}', references: [] })
})
