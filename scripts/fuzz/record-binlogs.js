// Runs seeds/binlog.sql on a real MySQL and a real MariaDB, and keeps the binlog that each wrote.
// Usage: node scripts/fuzz/record-binlogs.js
import { copyFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { startTestDatabase } from '@rowtail/broker'
import { seedText } from './seeds.js'

for (const kind of ['mysql', 'mariadb']) {
  const { sql, stop } = await startTestDatabase(kind)
  try {
    if (kind === 'mariadb')
      await sql('SET GLOBAL log_bin_compress = ON, GLOBAL log_bin_compress_min_len = 500')
    await sql('FLUSH BINARY LOGS')
    const [{ File: name }] = await sql('SHOW MASTER STATUS')
    await sql(seedText('binlog.sql'))
    const [{ base }] = await sql('SELECT @@log_bin_basename AS base')
    copyFileSync(join(dirname(base), name), join(import.meta.dirname, `seeds/${kind}.binlog`))
  } finally {
    await stop()
  }
}
