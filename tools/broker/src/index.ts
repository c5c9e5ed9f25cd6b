export { resolveClasspath } from './classpath.js'
export { freePorts, onFreePorts } from './free-ports.js'
export { hostSharedServers, sharedBroker, sharedDatabase } from './shared-servers.js'
export {
  type Broker,
  type BrokerOptions,
  canStartBroker,
  kafkaClasspath,
  startBroker,
} from './start-broker.js'
export { type Kdc, startKdc } from './start-kdc.js'
export {
  type Fault,
  type ProxiedBroker,
  type ProxiedRequest,
  startProxiedBroker,
} from './start-proxied-broker.js'
export { type Database, type DatabaseKind, startDatabase } from './start-database.js'
export { CDC_PASSWORD, startTestDatabase } from './start-test-database.js'
export {
  type Apicurio,
  googleTypesFolder,
  type Serialized,
  type SerializeRequest,
  serializeWith,
  startApicurio,
} from './vendors.js'
