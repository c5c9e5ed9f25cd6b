export { debeziumJson, debeziumJsonFormat } from './debezium-json.js'
export type { DebeziumJsonOptions } from './options.js'
export { debeziumCloudEvents, debeziumCloudEventsFormat } from './cloud-events.js'
