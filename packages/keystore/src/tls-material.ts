import { createSecureContext } from 'node:tls'
import { RowtailError } from '@rowtail/core'
import { readWholeFile } from '@rowtail/core/internal'
import { readJks, readPem, readPkcs12Certificates } from './read-store.js'

/** Java's `ssl.*` settings. A store's type is told from its content. */
export interface StoreSettings {
  readonly truststoreLocation?: string | undefined
  readonly truststorePassword?: string | undefined
  /** PEM text, in place of a file. */
  readonly truststoreCertificates?: string | undefined
  readonly keystoreLocation?: string | undefined
  readonly keystorePassword?: string | undefined
  /** Default: the key store's password. */
  readonly keyPassword?: string | undefined
  /** PEM text, in place of a file. */
  readonly keystoreKey?: string | undefined
  readonly keystoreCertificateChain?: string | undefined
}

/** Options for `tls.connect`. Without `ca`, Node trusts its usual authorities. */
export interface TlsMaterial {
  readonly ca?: string[]
  /** As in Java, any certificate of a truststore is trusted, and not only a root. */
  readonly allowPartialTrustChain?: boolean
  readonly key?: string
  readonly cert?: string
  readonly pfx?: Buffer
  readonly passphrase?: string | undefined
}

const kindOf = (store: Buffer): 'JKS' | 'PEM' | 'PKCS12' =>
  store.toString('hex', 0, 4) === 'feedfeed'
    ? 'JKS'
    : store.includes('-----BEGIN')
      ? 'PEM'
      : 'PKCS12'

/** Opens the stores. An error names the setting to check, and never a password. */
export function tlsMaterial(settings: StoreSettings): TlsMaterial {
  const { truststoreLocation, truststorePassword, truststoreCertificates } = settings
  const {
    keystoreLocation,
    keystorePassword,
    keyPassword = keystorePassword,
    keystoreKey,
  } = settings
  const inlineIdentity = keystoreKey && `${keystoreKey}\n${settings.keystoreCertificateChain ?? ''}`

  const trust = openStore('truststore', truststoreLocation, truststoreCertificates, (store) => {
    const kind = kindOf(store)
    const ca =
      kind === 'PKCS12'
        ? readPkcs12Certificates(store, truststorePassword)
        : (kind === 'JKS' ? readJks(store, truststorePassword) : readPem(store.toString()))
            .certificates
    return ca.length > 0 ? { ca, allowPartialTrustChain: true } : undefined
  })
  const identity = openStore('keystore', keystoreLocation, inlineIdentity, (store) => {
    const kind = kindOf(store)
    if (kind === 'PKCS12') return { pfx: store, passphrase: keystorePassword }
    return (
      kind === 'JKS'
        ? readJks(store, keystorePassword, keyPassword ?? '')
        : readPem(store.toString(), keyPassword)
    ).identity
  })
  return { ...trust, ...identity }
}

function openStore(
  name: 'truststore' | 'keystore',
  location: string | undefined,
  inline: string | undefined,
  read: (store: Buffer) => TlsMaterial | undefined,
): TlsMaterial {
  if (!location && !inline) return {}
  const option = `ssl.${name}.location`
  const refuse = (why: string, hint?: string): RowtailError =>
    new RowtailError('INVALID_OPTION', `the ${name} ${location ?? 'text'} ${why}`, { option, hint })
  let material: TlsMaterial | undefined
  try {
    material = read(location ? Buffer.from(readWholeFile(location)) : Buffer.from(inline!))
    createSecureContext(material)
  } catch (error) {
    if (error instanceof RowtailError && error.code === 'LIMIT_EXCEEDED')
      throw refuse(`cannot be read: ${error.reason}`, `Check ${option}.`)
    const { syscall, code } = error as NodeJS.ErrnoException
    if (syscall)
      throw refuse(
        code === 'ENOENT' ? 'does not exist' : `cannot be read (${code})`,
        `Check ${option}.`,
      )
    if (code === 'ERR_CRYPTO_UNSUPPORTED_OPERATION') {
      throw refuse(
        'uses a cipher that OpenSSL has retired',
        'Copy it with a recent keytool -importkeystore.',
      )
    }
    const passwords = `ssl.${name}.password${name === 'keystore' ? ' and ssl.key.password' : ''}`
    throw refuse('cannot be opened', `Check ${passwords}, and that it is JKS, PKCS12 or PEM.`)
  }
  if (material) return material
  throw refuse(`holds no ${name === 'keystore' ? 'private key' : 'certificate'}`)
}
