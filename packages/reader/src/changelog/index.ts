// All that Rowtail knows of changelogs in general. What one producer does is in its format's package.
export * from './pair-changes.js'
export * from './partial-update.js'
export * from './row-identity.js'
export * from './type-of-values.js'
