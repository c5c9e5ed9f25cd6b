// What Rowtail's own packages share. It is no part of the public API and may change in any release.
export { settingDeclarations as clientDeclarations } from './settings.js'
export { decompressZstd, loadZstd } from './wire/zstd.js'
export { type Admin, adminOf } from './admin/admin.js'
export type * from './admin/describe-groups.js'
export type * from './admin/describe-topic.js'
export type * from './admin/measure-topics.js'
