// A `require` loads a library at its first use, with no wait, and every bundler can follow it.
module.exports = {
  iconv: () => require('iconv-lite'),
}
