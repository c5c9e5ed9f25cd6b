import type { Change } from '../values/value.js'
import type { RecordContext } from './codec.js'

/** A change whose row may have only the fields that were asked for, with the text of the whole row. */
export interface SkimmedChange extends Change {
  /** What `stringify` would make of the row. It lasts until the next record. */
  readonly json?: Uint8Array | undefined
}

/** Lets a codec give a change that has only its text. */
export interface SkimContext extends RecordContext {
  readonly onlyPrinted?: boolean
}
