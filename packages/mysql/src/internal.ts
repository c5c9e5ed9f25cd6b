// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export { declarations as mysqlDeclarations } from './options.js'
