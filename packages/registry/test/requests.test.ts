// How the client meets a registry that is busy, has moved, has contexts or wants a token.
import { once } from 'node:events'
import { createServer } from 'node:http'
import { text } from 'node:stream/consumers'
import { connectRegistry } from '@rowtail/registry'
import { expect, onTestFinished, test } from 'vitest'

const LONG = { schema: '"long"' }

/** `answer` gives `[status, body, headers]`. */
async function serve(answer) {
  const seen = []
  const server = createServer(async (request, response) => {
    const { url, headers } = request
    seen.push({ url, headers, body: await text(request), time: performance.now() })
    const [status, body, more] = answer(seen.at(-1), seen.length)
    response.writeHead(status, more).end(JSON.stringify(body))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close().closeAllConnections())
  return { url: `http://127.0.0.1:${server.address().port}`, seen }
}

test('a request is not sent again before Retry-After has passed', async () => {
  const { url, seen } = await serve((_, count) =>
    count === 1 ? [429, {}, { 'retry-after': '1' }] : [200, LONG],
  )
  const { schemas } = connectRegistry({ url, properties: { 'retries.wait.ms': '1' } })
  expect(await schemas(1)).toMatchObject(LONG)
  expect(seen[1].time - seen[0].time).toBeGreaterThan(990)
})

test('a redirect keeps the request, and only the same server is shown the login', async () => {
  const other = await serve(() => [200, { id: 4 }])
  const first = await serve(({ url }) => [
    307,
    {},
    { location: url.startsWith('/moved') ? `${other.url}/there` : `/moved${url}` },
  ])
  const { register } = connectRegistry({ url: first.url, basicAuthUserInfo: 'a:b' })
  expect(await register('s', '"long"')).toBe(4)
  expect(first.seen.map(({ headers }) => headers.authorization)).toEqual([
    'Basic YTpi',
    'Basic YTpi',
  ])
  expect(JSON.parse(other.seen[0].body)).toEqual(LONG)
  expect(other.seen[0].headers.authorization).toBeUndefined()
})

test("a reference with no context is fetched from its schema's", async () => {
  const refer = (subject) => [{ name: 'n', subject, version: 1 }]
  const answers = {
    '/schemas/ids/1?subject=:.eu:t-value': {
      schema: 'outer',
      references: [...refer('inner'), ...refer(':.us:other')],
    },
    '/subjects/:.eu:inner/versions/1?deleted=true': { schema: 'inner' },
    '/subjects/:.us:other/versions/1?deleted=true': { schema: 'other', references: refer('inner') },
    '/subjects/:.us:inner/versions/1?deleted=true': { schema: 'us inner' },
  }
  const { url } = await serve((request) => [200, answers[decodeURIComponent(request.url)]])
  const { references } = await connectRegistry({ url }).schemas(1, ':.eu:t-value')
  expect(references).toEqual(['inner', 'us inner', 'other'])
})

test('OAuth gets a token, sends the cluster and the pool, and replaces a token that is refused', async () => {
  const issuer = await serve((_, count) => [
    200,
    { access_token: `token${count}`, expires_in: 3600 },
  ])
  const registry = await serve(({ headers }, count) =>
    count === 3 && headers.authorization === 'Bearer token1' ? [401, {}] : [200, LONG],
  )
  const { schemas } = connectRegistry({
    url: registry.url,
    properties: {
      'bearer.auth.credentials.source': 'OAUTHBEARER',
      'bearer.auth.issuer.endpoint.url': issuer.url,
      'bearer.auth.client.id': 'a',
      'bearer.auth.client.secret': 'b',
      'bearer.auth.scope': 'read',
      'bearer.auth.logical.cluster': 'lsrc-1',
      'bearer.auth.identity.pool.id': 'pool-2',
    },
  })
  for (const id of [1, 2, 3]) expect(await schemas(id)).toMatchObject(LONG)
  expect(issuer.seen[0]).toMatchObject({
    body: 'grant_type=client_credentials&scope=read',
    headers: { authorization: 'Basic YTpi' },
  })
  expect(registry.seen.map(({ headers }) => headers.authorization.at(-1))).toEqual([
    '1',
    '1',
    '1',
    '2',
  ])
  expect(registry.seen[0].headers).toMatchObject({
    'target-sr-cluster': 'lsrc-1',
    'confluent-identity-pool-id': 'pool-2',
  })
})
