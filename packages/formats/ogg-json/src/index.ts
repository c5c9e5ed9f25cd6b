export { oggJson, oggJsonFormat, type OggJsonOptions } from './ogg-json.js'
