export { maxwellJson, maxwellJsonFormat, type MaxwellJsonOptions } from './maxwell-json.js'
