export {
  type DebeziumAvroCodec,
  debeziumAvroConfluent,
  debeziumAvroConfluentFormat,
  type DebeziumAvroConfluentOptions,
} from './debezium-avro-confluent.js'
