export {
  protobufConfluent,
  protobufConfluentFormat,
  type ProtobufConfluentOptions,
} from './protobuf-confluent.js'
