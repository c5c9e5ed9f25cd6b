// What is true of every changelog. What one producer does is in its format's package, and comes here through
// a message's origin. The one exception is Debezium's placeholder for an unchanged value: Debezium also writes
// it in plain rows, which have no origin, so it is looked for in any row.
export * from './pair-changes.js'
export * from './partial-update.js'
export * from './row-identity.js'
export * from './type-of-values.js'
