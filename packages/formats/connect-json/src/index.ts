export { connectJson, connectJsonFormat, type ConnectJsonOptions } from './connect-json.js'
