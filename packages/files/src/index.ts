export { CaptureWriter } from './capture.js'
export type { FileRecord, SourceEvent } from './file-layout.js'
export type { Guess } from './guess.js'
export { type FileOptions, type OpenFile, openFile } from './open-file.js'
