/** Why something failed. Codes are stable; messages are for people and may change. */
export type ErrorCode =
  // The call or the table is wrong.
  | 'INVALID_SQL'
  | 'INVALID_OPTION'
  | 'UNSUPPORTED_TYPE'
  // One message or row is wrong.
  | 'MALFORMED_MESSAGE'
  | 'INVALID_VALUE'
  | 'MISSING_FIELD'
  | 'LIMIT_EXCEEDED'
  // A schema is wrong, or its registry cannot give it.
  | 'INVALID_SCHEMA'
  | 'UNKNOWN_SCHEMA'
  | 'SCHEMA_NOT_LOADED'
  | 'REGISTRY_FAILED'
  // The cluster said no, or said nothing.
  | 'CONNECTION_FAILED'
  | 'AUTHENTICATION_FAILED'
  | 'NOT_AUTHORIZED'
  | 'UNKNOWN_TOPIC'
  | 'UNKNOWN_PARTITION'
  | 'OFFSET_OUT_OF_RANGE'
  | 'CORRUPT_BATCH'
  | 'BROKER_ERROR'
  | 'DATABASE_ERROR'

/** What is known about a failure besides its code and reason. */
export interface ErrorDetails {
  /** The path of the column, such as `items[2].price`. */
  readonly column?: string | undefined
  /** The offset of the failing byte within the message. */
  readonly position?: number | undefined
  readonly expected?: string | undefined
  readonly found?: string | undefined
  /** The option that would help, in Flink's spelling. */
  readonly option?: string | undefined
  /** The likely fix, as a sentence. */
  readonly hint?: string | undefined
  readonly cause?: unknown
}

/** The one error type that Rowtail throws. The message holds the place, the cause and the fix. */
export class RowtailError extends Error implements ErrorDetails {
  override readonly name: string = 'RowtailError'
  readonly code: ErrorCode
  /** The cause alone, without the place or the hint. */
  readonly reason: string
  readonly column: string | undefined
  readonly position: number | undefined
  readonly expected: string | undefined
  readonly found: string | undefined
  readonly option: string | undefined
  readonly hint: string | undefined

  // A process may hold several copies of this class: as an ES module, as CommonJS and in a bundle.
  static {
    const brand = Symbol.for('rowtail.error')
    Object.defineProperty(this.prototype, brand, { value: true })
    Object.defineProperty(this, Symbol.hasInstance, {
      value(this: unknown, value: unknown): boolean {
        if (this !== RowtailError) return Function.prototype[Symbol.hasInstance].call(this, value)
        return typeof value === 'object' && value !== null && brand in value
      },
    })
  }

  constructor(code: ErrorCode, reason: string, details: ErrorDetails = {}) {
    super(compose(reason, details), details.cause === undefined ? {} : { cause: details.cause })
    this.code = code
    this.reason = reason
    this.column = details.column
    this.position = details.position
    this.expected = details.expected
    this.found = details.found
    this.option = details.option
    this.hint = details.hint
  }

  /** A copy with more details, for a caller that knows more than the code that threw. */
  with(details: ErrorDetails): RowtailError {
    return new RowtailError(this.code, this.reason, { ...this, cause: this.cause, ...details })
  }
}

function compose(reason: string, { column, position, hint }: ErrorDetails): string {
  const place = [
    ...(column === undefined ? [] : [`column ${column}`]),
    ...(position === undefined ? [] : [`byte ${position}`]),
  ].join(', ')
  return `${place && `${place}: `}${reason}${hint ? `. ${hint}` : ''}`
}
