export { Checker, type Finding } from './check/checker.js'
export { CurrentState } from './state/current-state.js'
export { formatCreateTable, type Inference, inferTable, type Trial } from './infer/infer-table.js'

// These live in other packages, and stay importable from here.
export {
  CaptureWriter,
  type FileOptions,
  type FileRecord,
  type Guess,
  type OpenFile,
  openFile,
  type SourceEvent,
} from '@rowtail/files'
export { detectKeyFormat, detectValueFormat } from '@rowtail/reader'
