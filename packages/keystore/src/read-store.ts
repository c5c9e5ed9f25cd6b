import { createPrivateKey, X509Certificate } from 'node:crypto'
import { loadLibrary } from '@rowtail/core/internal'
import libraries from './libraries.cjs'

/** The contents of a store, as PEM. */
export interface StoreContents {
  readonly certificates: string[]
  /** The first private key, with its chain of certificates. */
  readonly identity?: { readonly key: string; readonly cert: string } | undefined
}

interface JksEntry {
  readonly cert?: { readonly value: Buffer }
  readonly chain?: readonly { readonly value: Buffer }[]
  readonly protectedPrivateKey?: Buffer
}

interface Jks {
  parseJks(store: Buffer, password?: string): JksEntry[]
  decrypt(key: Buffer, password?: string): string
  parsePkcs12(store: Buffer, password?: string): object[]
}

const CERTIFICATE = /-----BEGIN CERTIFICATE-----[^-]+-----END CERTIFICATE-----/g
const PRIVATE_KEY = /-----BEGIN ([A-Z ]*PRIVATE KEY)-----[^]+?-----END \1-----/

/** A properties file folds PEM onto one line, which OpenSSL does not read. */
function unfold(block: string): string {
  if (block.includes('Proc-Type')) return block
  const [, begin, body = '', end] = /^(-----.+?-----)([^-]+)(-----.+-----)$/.exec(block) ?? []
  return `${begin}\n${body.replace(/\s/g, '').replace(/.{1,64}/g, '$&\n')}${end}\n`
}

export function readPem(text: string, keyPassword?: string): StoreContents {
  const certificates = (text.match(CERTIFICATE) ?? []).map(unfold)
  const [block] = PRIVATE_KEY.exec(text) ?? []
  if (block === undefined) return { certificates }
  const key = createPrivateKey({ key: unfold(block), passphrase: keyPassword ?? '' })
  return {
    certificates,
    identity: {
      key: key.export({ format: 'pem', type: 'pkcs8' }).toString(),
      cert: certificates.join(''),
    },
  }
}

/** With no `keyPassword`, only the certificates are read. */
export function readJks(store: Buffer, password?: string, keyPassword?: string): StoreContents {
  const jks = loadLibrary(libraries.jks) as Jks
  const pem = ({ value }: { value: Buffer }): string => new X509Certificate(value).toString()
  const entries = jks.parseJks(store, password)
  const certificates = entries
    .flatMap(({ cert, chain = [] }) => (cert ? [cert] : chain.slice(0, 1)))
    .map(pem)
  const own = entries.find((entry) => entry.protectedPrivateKey)
  if (!own || keyPassword === undefined) return { certificates }
  return {
    certificates,
    identity: {
      key: jks.decrypt(own.protectedPrivateKey!, keyPassword),
      cert: own.chain!.map(pem).join(''),
    },
  }
}

/** Node reads a PKCS12 identity itself, but not a store of certificates alone. */
export function readPkcs12Certificates(store: Buffer, password?: string): string[] {
  const Parser = loadLibrary(libraries.pkcs12Parser) as new () => {
    toPem(bags: object[]): Record<string, { ca?: string }>
  }
  // The library keeps one certificate an alias, and needs one, so each bag is given its own.
  const bags = (loadLibrary(libraries.jks) as Jks).parsePkcs12(store, password)
  const named = bags.map((bag, index) => ({ ...bag, attributes: { friendlyName: [`${index}`] } }))
  return Object.values(new Parser().toPem(named)).flatMap(({ ca }) => ca ?? [])
}
