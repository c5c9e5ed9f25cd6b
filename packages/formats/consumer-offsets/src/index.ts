export { consumerOffsets, consumerOffsetsFormat } from './consumer-offsets.js'
