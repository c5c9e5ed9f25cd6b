// A `require` loads a library at its first use, with no wait, and every bundler can follow it.
module.exports = {
  protobufjs: () => require('protobufjs'),
  descriptors: () => require('protobufjs/ext/descriptor.js'),
}
