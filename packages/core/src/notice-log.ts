/** Kinds of notice may be made from users' data, such as column names, so their number is bounded. */
const MAX_KINDS = 10_000

/** Passes notices on to whoever listens, and keeps a kind that recurs from being told again. */
export class NoticeLog {
  private readonly toldKinds = new Set<string>()
  private readonly listener: ((message: string) => void) | undefined

  constructor(listener: ((message: string) => void) | undefined) {
    this.listener = listener
  }

  /** Tells the message, however often it has come before. */
  always(message: string): void {
    this.listener?.(message)
  }

  /** Tells the message if it is the first of its kind. By default, each text is a kind of its own. */
  once(message: string, kind: string = message): void {
    if (!this.isNew(kind)) return
    this.toldKinds.add(kind)
    this.always(message)
    if (this.toldKinds.size === MAX_KINDS)
      this.always(`${MAX_KINDS} kinds of notice have been told, and further kinds are left out`)
  }

  /** Whether `once` would tell this kind. It saves building a message that would be dropped. */
  isNew(kind: string): boolean {
    return this.toldKinds.size < MAX_KINDS && !this.toldKinds.has(kind)
  }
}
