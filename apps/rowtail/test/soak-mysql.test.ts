import { spawnSync } from 'node:child_process'
import { DATABASES, describeWith } from '@rowtail/test-support'
import { expect, test } from 'vitest'

describeWith(DATABASES[0][1], 'the MySQL soak', () => {
  test(
    'through three kills and two restarts, each topic folds to its table',
    { timeout: 300_000 },
    () => {
      const script = `${import.meta.dirname}/../../../scripts/soak-mysql.js`
      const { status, stdout, stderr } = spawnSync(
        process.execPath,
        [script, '--kills', '3', '--rows', '20000'],
        { encoding: 'utf8', timeout: 290_000 },
      )
      expect(status, stdout + stderr).toBe(0)
      const { writes, results } = JSON.parse(stdout)
      expect(writes).toBeGreaterThan(100)
      expect(Object.values(results).map(({ wrong }) => wrong)).toEqual([0, 0, 0, 0])
    },
  )
})
