import type { Address } from './address.js'
import { check } from './broker-error.js'
import type { Client } from './client.js'
import type { Link } from './link.js'

/** Talks to the broker that manages a group, or a transactional id. `use` throws for an answer's error code. */
export function withCoordinator<T>(
  client: Client,
  kind: 'group' | 'transaction',
  id: string,
  use: (link: Link) => Promise<T>,
): Promise<T> {
  async function find(): Promise<Address & { nodeId: number }> {
    const link = await client.anyNode()
    const { errorCode, coordinator } = await link.call<{
      errorCode: number
      coordinator: Address & { nodeId: number }
    }>('GroupCoordinator', {
      groupId: id,
      coordinatorKey: id,
      coordinatorType: Number(kind === 'transaction'),
    })
    check(errorCode, 'GroupCoordinator', `find the ${kind} ${id}`)
    return coordinator
  }
  return client.using(`${kind} ${id}`, find, async ({ nodeId, host, port }) =>
    use(await client.node(nodeId, kind, { host, port })),
  )
}
