// Each target's set-up gives `make(random)`, which draws an input, and `run(input)`, which parses it.
import { codecs, schemas } from './codec-targets.js'
import { files } from './file-target.js'
import { binlog, mysqlDdl } from './mysql-targets.js'
import { pipelines, properties } from './settings-targets.js'
import { expressions, scripts } from './sql-targets.js'

export const targets = {
  'text-codecs': () => codecs((format) => format.syntax === 'json' || format.syntax === 'csv'),
  'binary-codecs': () => codecs((format) => format.syntax !== 'json' && format.syntax !== 'csv'),
  schemas,
  files,
  scripts,
  expressions,
  'mysql-ddl': mysqlDdl,
  binlog,
  properties,
  pipelines,
}
