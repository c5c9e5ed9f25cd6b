// What a `.proto` file says, before its names are resolved. Its text and its binary descriptor both give this.

/** The settings that editions let a file or a field choose. In proto2 and proto3, the syntax implies them. */
export interface Features {
  readonly presence?: 'EXPLICIT' | 'IMPLICIT' | 'LEGACY_REQUIRED' | undefined
  readonly packed?: boolean | undefined
  readonly delimited?: boolean | undefined
}

export interface FieldDescriptor {
  readonly name: string
  readonly number: number
  readonly isRepeated: boolean
  /** A scalar's name, or a message's or an enum's as it was written. One that starts with a dot is a full name. */
  readonly type: string
  /** Only those that the field itself sets. A label or the keyword `group` sets one too. */
  readonly features: Features
  readonly oneof: string | undefined
  readonly jsonName: string | undefined
  /** Bytes for the types `string` and `bytes`, and else the text of a number or a name. */
  readonly defaultValue: string | Uint8Array | undefined
  /** For an extension: the message that it extends. */
  readonly extendee: string | undefined
}

export interface EnumDescriptor {
  readonly name: string
  readonly values: ReadonlyMap<string, number>
}

/** What may be declared in a file, and in a message. */
export interface Declarations {
  readonly messages: MessageDescriptor[]
  readonly enums: EnumDescriptor[]
  readonly extensions: FieldDescriptor[]
}

export interface MessageDescriptor extends Declarations {
  readonly name: string
  readonly fields: FieldDescriptor[]
  /** Whether it is a map's key and value: `written` with the option `map_entry`, or `implied` by `map<K, V>`. */
  mapEntry: 'written' | 'implied' | undefined
}

export interface FileDescriptor extends Declarations {
  /** A registry gives the files that a schema needs without their names. */
  name: string | undefined
  packageName: string
  features: Features
  readonly imports: { readonly name: string; readonly isPublic: boolean }[]
}

/** What each syntax implies. Every edition so far has the same defaults. */
export function defaultFeatures(syntax: string): Features {
  return {
    presence: syntax === 'proto3' ? 'IMPLICIT' : 'EXPLICIT',
    packed: syntax !== 'proto2',
    delimited: false,
  }
}

/** The features of `outer`, with those that `inner` sets in their place. */
export function mergeFeatures(outer: Features, inner: Features): Features {
  return {
    presence: inner.presence ?? outer.presence,
    packed: inner.packed ?? outer.packed,
    delimited: inner.delimited ?? outer.delimited,
  }
}

/** The name that a field has in Protobuf's JSON, unless `json_name` gives it another. */
export function camelCase(name: string): string {
  return name.replace(/_+(.?)/g, (_, letter: string) => letter.toUpperCase())
}
