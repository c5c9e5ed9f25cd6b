import { RowtailError } from '@rowtail/core'
import { HIDDEN, hideSecrets } from '@rowtail/core/internal'

export interface Address {
  readonly host: string
  readonly port: number
}

const ADDRESS = /^(?:\w+:\/\/)?(?:\[([\da-f:.%\w]+)\]|([\p{L}\p{N}._-]+))(?::(\d{1,5}))?$/iu

/** Reads `host:port` lists. As in Java, a scheme such as `PLAINTEXT://` is dropped. */
export function parseBrokers(brokers: string | readonly string[]): Address[] {
  const entries = [brokers]
    .flat()
    .flatMap((list) => list.split(/[,;]/).map((entry) => entry.trim()))
  const given = entries.filter((entry) => entry !== '')
  return (given.length > 0 ? given : ['']).map((entry) => {
    const [, ipv6, name, port = '9092'] = ADDRESS.exec(entry) ?? []
    const host = ipv6 ?? name
    if (host !== undefined && +port > 0 && +port < 65536) return { host, port: +port }
    throw new RowtailError(
      'INVALID_OPTION',
      `'${showEntry(entry, brokers)}' is not a broker's address`,
      {
        option: 'bootstrap.servers',
        hint: /^<.*>$/.test(entry)
          ? 'It is a placeholder: put host:port there.'
          : 'Write host:port.',
      },
    )
  })
}

/** A password may hold a comma, so a list that has a login anywhere is not shown in pieces. */
function showEntry(entry: string, brokers: string | readonly string[]): string {
  const list = [brokers].flat().join()
  return list.includes('@') ? list.replace(/^(\w+:\/\/)?.*@/s, `$1${HIDDEN}@`) : hideSecrets(entry)
}

export function formatAddress({ host, port }: Address): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`
}
