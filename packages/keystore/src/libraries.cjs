// A `require` loads a library at its first use, with no wait, and every bundler can follow it.
module.exports = {
  jks: () => require('jks-js'),
  pkcs12Parser: () => require('jks-js/lib/keystore/PKCS12Parser'),
}
