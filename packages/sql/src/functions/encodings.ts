import { encodeUtf8, invalidValue, type Value } from '@rowtail/core'
import {
  formatShape,
  isBinary,
  isInteger,
  isText,
  showText,
  toBase64,
  toHex,
} from '@rowtail/core/internal'
import { type Builder, constantOf, INT, strict, Untranslatable } from '../evaluate/operand.js'
import { compiled, type Declaration, plain, prepared, special } from './declare.js'

type Content = string | Uint8Array

const bytesOf = (content: Content): Uint8Array =>
  typeof content === 'string' ? encodeUtf8(content) : content
const decoder = (name: string) => (bytes: Uint8Array) =>
  new TextDecoder(name, { ignoreBOM: true }).decode(bytes)
const webUtf8 = decoder('utf-8')
const latin1 = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')
const fromLatin1 = (text: string): Uint8Array => Uint8Array.from(text, (one) => one.charCodeAt(0))

/** Java replaces an encoded surrogate as a whole, and the web each of its bytes. */
const utf8 = (bytes: Uint8Array): string =>
  webUtf8(
    bytes.includes(0xed)
      ? fromLatin1(latin1(bytes).replace(/\xed[\xa0-\xbf][\x80-\xbf]?/g, '\xff'))
      : bytes,
  )

/** Only hashing needs Node. */
function digest(algorithm: string, content: Content): string {
  return process.getBuiltinModule('node:crypto').createHash(algorithm).update(content).digest('hex')
}

function sha2(bits: number): string {
  if ([224, 256, 384, 512].includes(bits)) return `sha${bits}`
  throw invalidValue('224, 256, 384 or 512 bits', String(bits))
}

interface Charset {
  encode(text: string): Uint8Array
  decode(bytes: Uint8Array): string
}

const singleBytes = (limit: number): Charset => ({
  encode: (text) =>
    Uint8Array.from(text, (character) =>
      character.codePointAt(0)! < limit ? character.charCodeAt(0) : 63,
    ),
  decode: (bytes) =>
    Array.from(bytes, (byte) => String.fromCharCode(byte < limit ? byte : 0xfffd)).join(''),
})

const utf16 = (order: 'be' | 'le'): Charset => ({
  encode: (text) =>
    Uint8Array.from(
      { length: text.length * 2 },
      (_, at) => text.charCodeAt(at >> 1) >> (at % 2 === Number(order === 'le') ? 8 : 0),
    ),
  decode: decoder(`utf-16${order}`),
})

/** The six that every Java has. */
function charsetOf(name: string): Charset {
  const key = name.toUpperCase().replace(/[-_]/g, '')
  if (key === 'UTF8') return { encode: encodeUtf8, decode: utf8 }
  if (/^(?:US)?ASCII$|^ISO88591$|^LATIN1$/.test(key))
    return singleBytes(key.endsWith('ASCII') ? 128 : 256)
  if (/^UTF16[BL]E$/.test(key)) return utf16(key.includes('L') ? 'le' : 'be')
  if (key !== 'UTF16') throw new Untranslatable(`the character set ${showText(name)}`)
  return {
    encode: (text) => utf16('be').encode(text && `\ufeff${text}`),
    decode: (bytes) =>
      utf16(bytes[0] === 0xff && bytes[1] === 0xfe ? 'le' : 'be')
        .decode(bytes)
        .replace(/^\ufeff/, ''),
  }
}

function fromBase64(content: Content): string {
  const text = typeof content === 'string' ? content : utf8(content)
  const body = /^[A-Za-z\d+/]*/.exec(text)![0]
  const padding = text.slice(body.length)
  if (
    body.length % 4 === 1 ||
    (padding !== '' && padding !== '='.repeat((4 - (body.length % 4)) % 4))
  )
    throw invalidValue('base64', showText(text))
  return utf8(fromLatin1(atob(body)))
}

/** Of an odd number of digits, Flink takes the first for a zero byte. */
function unhex(text: string): Uint8Array | null {
  const even = text.length % 2 === 0 ? text : `00${text.slice(1)}`
  return /^[\da-f]*$/i.test(text)
    ? Uint8Array.from(even.match(/../g) ?? [], (pair) => parseInt(pair, 16))
    : null
}

const urlEncode = (text: string): string =>
  text
    .replace(/[^\w.*-]+/g, (run) => toHex(encodeUtf8(run)).toUpperCase().replace(/../g, '%$&'))
    .replaceAll('%20', '+')

function urlDecode(text: string): string | null {
  if (/%(?![\da-f]{2})/i.test(text)) return null
  return text
    .replaceAll('+', ' ')
    .replace(/(?:%..)+/g, (run) => utf8(unhex(run.replaceAll('%', ''))!))
}

/** Java's `URL`, which takes a URL apart without normalising it, and knows few protocols. */
function urlParts(text: string): Record<string, string | undefined> | undefined {
  const [, scheme, authority, path = '', query, ref] =
    /^(?:url:)?(https?|ftp|file):(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is.exec(
      text.replace(/^[\0- ]+|[\0- ]+$/g, ''),
    ) ?? []
  const [, user, host, port] =
    /^(?:([^@]*)@)?(\[.*\]|[^:@]*)(?::(.*))?$/s.exec(authority ?? '') ?? []
  if (scheme === undefined || !/^\d*$/.test(port ?? '') || /[\0- ]/.test(host ?? ''))
    return undefined
  const file = query === undefined ? path : `${path}?${query}`
  return {
    HOST: host ?? '',
    PATH: path,
    QUERY: query,
    REF: ref,
    PROTOCOL: scheme.toLowerCase(),
    FILE: file,
    AUTHORITY: authority,
    USERINFO: user,
  }
}

function parseUrl(url: string, part: string, key?: string): string | null {
  const found = /^[A-Z]+$/.test(part) ? urlParts(url)?.[part] : undefined
  if (key === undefined) return found ?? null
  return (
    (part === 'QUERY'
      ? found
          ?.split('&')
          .find((pair) => pair.startsWith(`${key}=`))
          ?.slice(key.length + 1)
      : null) ?? null
  )
}

const hashCode: Builder = (args) => {
  const { type } = args[0]!
  const folded = (bits: bigint): number => Number(BigInt.asIntN(32, bits ^ (bits >> 32n)))
  const hashes: Record<string, (value: never) => Value> = {
    BOOLEAN: (value: boolean) => (value ? 1231 : 1237),
    BIGINT: folded,
    FLOAT: (value: number) =>
      Number.isNaN(value) ? 0x7fc00000 : new Int32Array(Float32Array.of(value).buffer)[0]!,
    DOUBLE: (value: number) =>
      Number.isNaN(value)
        ? 0x7ff80000
        : folded(new BigInt64Array(Float64Array.of(value).buffer)[0]!),
  }
  const ofText = (text: string): number =>
    Math.abs(
      text.split('').reduce((hash, unit) => (Math.imul(hash, 31) + unit.charCodeAt(0)) | 0, 0),
    ) | 0
  const compute =
    hashes[type.kind] ??
    (isText(type) ? ofText : (isInteger(type) || type.kind === 'NULL') && Number)
  if (!compute)
    throw new Untranslatable(`the hash of ${isBinary(type) ? 'BYTES' : formatShape(type)}`)
  return strict(INT, args, compute)
}

const ofContent = (name: string, compute: (content: Content) => Value): Declaration[] =>
  ['STRING', 'BYTES'].map((kind) => plain(`${name}(${kind}): STRING`, compute))

export const encodings: readonly Declaration[] = [
  ...['MD5', 'SHA1', 'SHA224', 'SHA256', 'SHA384', 'SHA512'].flatMap((name) =>
    ofContent(name, (content) => digest(name, content)),
  ),
  prepared('SHA2(STRING, INT): STRING', (_, [, bits]) => {
    if (typeof constantOf(bits) === 'number') sha2(constantOf(bits) as number)
    return (text: string, size: number) => digest(sha2(size), text)
  }),
  special('HASH_CODE(T): INT', hashCode),
  ...ofContent('TO_BASE64', (content) => toBase64(bytesOf(content))),
  ...ofContent('FROM_BASE64', fromBase64),
  plain('HEX(STRING): STRING', (text: string) => toHex(encodeUtf8(text)).toUpperCase()),
  plain('UNHEX(STRING): BYTES', unhex),
  prepared('ENCODE(STRING, STRING): BYTES', (_, [, name]) => {
    const charset = compiled(name, charsetOf)
    return (text: string, own: string) => charset(own).encode(text)
  }),
  prepared('DECODE(BYTES, STRING): STRING', (_, [, name]) => {
    const charset = compiled(name, charsetOf)
    return (bytes: Uint8Array, own: string) => charset(own).decode(bytes)
  }),
  plain('URL_ENCODE(STRING): STRING', urlEncode),
  plain('URL_DECODE(STRING): STRING', urlDecode),
  plain('PARSE_URL(STRING, STRING, STRING?): STRING', parseUrl),
]
