export { awsDmsJson, awsDmsJsonFormat, type AwsDmsJsonOptions } from './aws-dms-json.js'
