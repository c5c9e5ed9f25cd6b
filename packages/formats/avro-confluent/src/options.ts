import { avroOptions, schemaOption } from '@rowtail/avro/internal'
import type { OptionDeclarations, SchemaSource } from '@rowtail/core'
import { framedOptions } from '@rowtail/registry/internal'

/** The options of Flink's `avro-confluent` format. */
export interface AvroConfluentOptions {
  /** The registry's address, or several with commas between. */
  readonly url?: string
  /** Where encoding registers its schema, or finds one if it has none. */
  readonly subject?: string
  /** The version of the subject to write with. Nothing is then registered. */
  readonly schemaVersion?: number
  /** The schema to write, and to read as. Default: the one that Flink derives from the columns. */
  readonly schema?: string | object
  /** The path of an `.avsc` file, in place of `schema`. */
  readonly schemaFile?: string
  /** `USER_INFO` or `URL`. It may be left out: whichever credentials are given are used. */
  readonly basicAuthCredentialsSource?: string
  /** `user:password`. */
  readonly basicAuthUserInfo?: string
  /** `STATIC_TOKEN` or `OAUTHBEARER`. It may be left out. */
  readonly bearerAuthCredentialsSource?: string
  readonly bearerAuthToken?: string
  /** A JKS, PKCS12 or PEM file. */
  readonly sslKeystoreLocation?: string
  readonly sslKeystorePassword?: string
  /** A JKS, PKCS12 or PEM file. Default: Node's usual authorities. */
  readonly sslTruststoreLocation?: string
  readonly sslTruststorePassword?: string
  /** Further settings of Confluent's Java client, such as `http.read.timeout.ms`. The named options win. */
  readonly properties?: Readonly<Record<string, string>>
}

/** For schemas that come from somewhere other than a registry, such as a capture file. */
export interface SchemaSourceOption {
  readonly schemaSource?: SchemaSource | undefined
}

const { url, subject, ...login } = framedOptions

export const avroConfluentOptions: OptionDeclarations<AvroConfluentOptions> = {
  url,
  subject,
  schema: { ...schemaOption, aliases: ['schema-registry.schema'] },
  schemaFile: avroOptions.schemaFile,
  ...login,
}
