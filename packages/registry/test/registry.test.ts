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

test.each(['..', '.', 'a/../../config', 'a?b=c#d', '%2e%2e', 'two words\r\nHost: x', '订单'])(
  'the subject %j stays one part of the path',
  async (subject) => {
    const paths = []
    const server = createServer(({ url }, response) => {
      paths.push(url)
      response.end('{"id":1}')
    })
    await once(server.listen(0, '127.0.0.1'), 'listening')
    onTestFinished(() => void server.close().closeAllConnections())
    const { register } = connectRegistry({ url: `http://127.0.0.1:${server.address().port}/base` })
    await register(subject, '"long"')
    const parts = paths[0].split('/')
    expect(parts.map(decodeURIComponent)).toEqual(['', 'base', 'subjects', subject, 'versions'])
    expect(parts[3]).toMatch(/^(?!\.+$)[\w%.]+$/)
  },
)
