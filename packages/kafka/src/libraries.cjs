// A `require` loads a library at its first use, with no wait, and every bundler can follow it.
module.exports = {
  requests: () => require('kafkajs/src/protocol/requests'),
  apiKeys: () => require('kafkajs/src/protocol/requests/apiKeys'),
  connection: () => require('kafkajs/src/network/connection'),
  encoder: () => require('kafkajs/src/protocol/encoder'),
  errors: () => require('kafkajs/src/protocol/error'),
  lz4: () => require('lz4js'),
  snappy: () => require('snappyjs'),
  // These are optional. Their names are not spelled out, since a bundler could not take their binaries in.
  native: (name) => require(name),
}
