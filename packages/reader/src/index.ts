export { detectKeyFormat, detectValueFormat } from './detect/detect-format.js'
export { readRows, type ReadRowsOptions, type RowRecord } from './read-rows.js'
