export { canalJson, canalJsonFormat } from './canal-json.js'
export type { CanalJsonOptions } from './options.js'
export { canalJsonInlong, canalJsonInlongFormat } from './canal-json-inlong.js'
