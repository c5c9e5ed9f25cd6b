/** A place in a server's binlog, between two transactions. */
export interface Position {
  readonly file: string
  readonly offset: number
  /** How many changing events of the transaction that starts here are behind. */
  readonly events?: number | undefined
  /** Which server began the file, and when. A reset log uses the same names again. */
  readonly origin?: string | undefined
}

/** Where a file's first event stands. */
export const FIRST_OFFSET = 4

const numberOf = (file: string): number => Number(/\d*$/.exec(file)![0])

export function isBefore(a: Position, b: Position): boolean {
  return (numberOf(a.file) - numberOf(b.file) || a.offset - b.offset) < 0
}

export const showPosition = ({ file, offset }: Position): string => `${file}:${offset}`
