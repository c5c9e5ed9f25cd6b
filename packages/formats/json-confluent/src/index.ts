export { jsonConfluent, jsonConfluentFormat, type JsonConfluentOptions } from './json-confluent.js'
