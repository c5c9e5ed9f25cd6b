export { debeziumJson, debeziumJsonFormat } from './debezium-json.js'
export type { DebeziumJsonOptions } from './options.js'
