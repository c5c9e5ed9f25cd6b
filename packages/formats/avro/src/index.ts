export { avro, avroFormat, avroSchema } from './avro.js'
export type { AvroOptions } from './options.js'
export { avroContainer, avroContainerFormat } from './avro-container.js'
