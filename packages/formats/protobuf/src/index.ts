export type { ProtobufOptions } from './options.js'
export { protobuf, protobufFormat } from './protobuf.js'
