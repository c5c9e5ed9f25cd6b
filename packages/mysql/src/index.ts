export { type MysqlSettings, readSettings as mysqlSettings } from './options.js'
export type { MysqlEvent, MysqlStep, Progress as MysqlProgress } from './progress.js'
export { readMysql, type SourceOptions as ReadMysqlOptions } from './source.js'
