export { msgpack, msgpackFormat } from './msgpack.js'
